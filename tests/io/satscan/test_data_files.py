"""Files that SaTScan's import wizard described."""

import arealstats as ar


def test_generated_ids_count_the_records_from_one(small_study):
    files = {
        "cas": ["cases,x,y,people", "2,0,0,100", "30,1000,1,100", "2,2000,4,100", "2,3000,9,100"],
    }
    maps = {
        "CaseFile": "generatedId,1",
        "CoordinatesFile": "generatedId,2,3",
        "PopulationFile": "generatedId,unspecifiedPopDate,4",
    }
    settings = {"AnalysisType": 1, "PrecisionCaseTimes": 0}
    for name, field_map in maps.items():
        settings |= {name: "s.cas", f"{name}-SourceType": 0, f"{name}-SourceDelimiter": ","}
        settings |= {f"{name}-SourceFirstRowHeader": "y", f"{name}-SourceFieldMap": field_map}
    best = ar.run_satscan(small_study(files, **settings)).clusters[0]
    assert (best.ids, best.cases, best.expected) == (["location2"], 30, 9)

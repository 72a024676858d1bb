import pytest

# Four places of 1,000 people have 2 cases in each of four years, but for 20 at place a in 2021.
SMALL_STUDY = {
    "CaseFile": "s.cas",
    "PopulationFile": "s.pop",
    "ControlFile": "s.ctl",
    "CoordinatesFile": "s.geo",
    "CoordinatesType": 0,
    "PrecisionCaseTimes": 3,
    "StartDate": "2020/1/1",
    "EndDate": "2023/12/31",
    "AnalysisType": 3,
    "TimeAggregationUnits": 1,
    "MonteCarloReps": 99,
}


@pytest.fixture
def small_study(tmp_path):
    """Return a function that writes the small study, with other settings or other data files."""
    rows = [(place, year) for place in "abcd" for year in range(2020, 2024)]
    usual = {
        "cas": [f"{p} {20 if (p, year) == ('a', 2021) else 2} {year}/7/1" for p, year in rows],
        "ctl": [f"{place} 50 {year}/7/1" for place, year in rows],
        "pop": [f"{place} 2020 1000" for place in "abcd"],
        "geo": [f"{place} {1000 * k} {k * k}" for k, place in enumerate("abcd")],
    }

    def write(files=None, **changes):
        for suffix, lines in (usual | (files or {})).items():
            (tmp_path / f"s.{suffix}").write_text("\n".join(lines))
        lines = [f"{name}={value}" for name, value in (SMALL_STUDY | changes).items()]
        (tmp_path / "s.prm").write_text("\n".join(lines))
        return tmp_path / "s.prm"

    return write

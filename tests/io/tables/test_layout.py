"""Invented figures in the layouts that agencies use."""

import gzip

import numpy as np
import openpyxl
import pytest

import arealstats as ar
from tests.io.districts import CASES, CODES, CSV, POP, ROWS

NOTES = [f'"{k}. A caveat, long enough to run on; and on."' for k in range(40)]


def lines(*parts):
    return "\r\n".join(
        line for part in parts for line in ([part] if isinstance(part, str) else part)
    )


@pytest.fixture
def read(tmp_path, district_map):
    def joined(content, file="t.csv", **options):
        (tmp_path / file).write_bytes(content if isinstance(content, bytes) else content.encode())
        return ar.read_areas(district_map, tmp_path / file, id="code", **options)

    return joined


def test_a_code_and_a_name_in_one_cell_and_dashes_for_zero(read):
    text = lines(
        " Óbitos por causas, Bahia", "Período:2020", '"Município";"2020";"População"',
        (f'"{c[:6]} {n}";{k or "-"};{p}' for c, n, k, p in reversed(ROWS)),
        '"Total";22;71600', " Fonte: inventada", " Notas:", "", " Uma nota; com; sinais.", " Fim",
    )  # fmt: skip
    with pytest.warns(ar.ArealstatsWarning) as said:
        areas = read(text.encode("cp1252"), data_id="Município", cases="2020", pop="população")
    assert (areas["2020"].tolist(), areas["população"].tolist()) == (CASES, POP)
    heard = " ".join(str(warning.message) for warning in said)
    for words in ("code before the name", "check digit", "totals confirm", "lines 10 to 14"):
        assert words in heard


def test_a_column_of_notes_subtotals_and_a_long_footer(read):
    years = [
        f'{note}\t"{n}, BA"\t"{c}"\t{year}\t{k * times}\t{p * times}\tUnreliable'
        for c, n, k, p in ROWS
        for note, year, times in (("", '"2019"', 1), ("", '"2020"', 1), ('"Total"', "", 2))
    ]
    text = lines(
        '"Notes"\t"County"\t"County Code"\t"Year"\tDeaths\tPopulation\tCrude Rate', years,
        '"Total"\t\t\t\t44\t143200\t30.7', '"---"', '"Data: invented"', "Caveats:", NOTES, "end",
    )  # fmt: skip
    areas = read(text, "t.txt", data_id="County Code", cases="Deaths", pop="Population", sum=True)
    assert (areas.Deaths / 2).tolist() == CASES
    assert (areas.Population / 2).tolist() == POP


@pytest.mark.parametrize("pop", ["B01_001E", "Estimate!!Total in 2020"])
def test_two_header_rows_and_prefixed_ids(read, pop):
    text = lines(
        '\ufeff"GEO_ID","NAME","B01_001E","B01_001M",',
        '"Geography","Geographic Area Name","Estimate!!Total in 2020","Margin!!Total",',
        (f'"0500000US{c}","{n}, BA","{p}","*****",' for c, n, _, p in ROWS),
    )
    with pytest.warns(ar.ArealstatsWarning, match="prefix '0500000US'|second row"):
        assert read(text, data_id="GEO_ID", pop=pop)[pop].tolist() == POP


def test_words_in_the_first_row_of_data_are_no_second_header(read):
    with pytest.raises(ar.InputError, match="line 2, column 'cases': 'few' is not a number"):
        read(CSV.replace(b",3,8300", b",few,many"), cases="cases")


def test_several_keys_in_one_column_and_flags(read, tmp_path):
    text = lines(
        "freq,sex,geo\\TIME_PERIOD\t2019 \t2020 \t2021 ",
        (f"A,T,{c}\t: \t{p} ep\t: c" for c, _, _, p in ROWS),
        (f"A,F,{c}\t1 \t{p // 2} \t2 b" for c, _, _, p in ROWS),
    )
    with pytest.warns(ar.ArealstatsWarning, match="'8300 ep' were read without their flags"):
        areas = read(
            gzip.compress(text.encode()), "t.tsv.gz", data_id="geo", pop="2020", where={"sex": "T"}
        )
    assert (areas["2020"].tolist(), set(areas["2020_flag"])) == (POP, {"ep"})
    table = ar.read_table(tmp_path / "t.tsv.gz")
    np.testing.assert_array_equal(
        table[["2019", "2021", "2021_lower"]][4:6], [[np.nan, np.nan, 0], [1, 2, np.nan]]
    )


def test_two_tables_whose_columns_are_named_by_the_year(read, tmp_path):
    (tmp_path / "p.tsv").write_text(
        lines("unit,geo\\time\t2020", (f"NR,{c}\t{p}" for c, *_, p in ROWS))
    )
    text = lines("unit,geo\\time\t2020", (f"NR,{c}\t{k} " for c, _, k, _ in ROWS))
    areas = read(text, data_id="geo", cases="2020", pop="2020", pop_data=tmp_path / "p.tsv")
    assert (areas["2020"].tolist(), areas.population.tolist()) == (CASES, POP)


@pytest.mark.parametrize("cell", ["5 k", "5 m", "5 kg", "5%"])
def test_a_unit_is_not_taken_for_a_flag(read, cell):
    with pytest.raises(ar.InputError, match="is not a number"):
        read(CSV.replace(b",12,", f",{cell},".encode()), cases="cases")


def test_a_heading_with_a_comma_is_one_column(tmp_path):
    (tmp_path / "t.tsv").write_text("County, State\tn\nAda, ID\t1\nLee, AL\t2\n")
    assert list(ar.read_table(tmp_path / "t.tsv")) == ["County, State", "n"]


def test_merged_headings(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Estimates"],
        ["Area", "Base", "People"],
        [None, None, 2020, 2021, 2022],
        *([n, 1, 2, 3, p] for _, n, _, p in ROWS),
    ):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    table = ar.read_table(tmp_path / "t.xlsx")
    assert (list(table), table["2022"].tolist()) == (["Area", "Base", "2020", "2021", "2022"], POP)


@pytest.mark.parametrize(
    ("cells", "total", "expected"),
    [
        ("3 - 12 7 -", "", [3, 0, 12, 7, 0]),
        ("3 - 12 7 0", "", [3, np.nan, 12, 7, 0]),  # it writes 0 as 0
        ("3 - 12 7 0", "Total,22", [3, 0, 12, 7, 0]),
        ("3 - 12 7 -", "Total,25", [3, np.nan, 12, 7, np.nan]),  # the dashes hide three cases
    ],
)
def test_what_a_dash_means(read, cells, total, expected):
    text = lines("code,n", map(",".join, zip(CODES, cells.split(), strict=True)), total)
    np.testing.assert_array_equal(read(text, cases="n").n, expected)


@pytest.mark.parametrize(
    ("spell", "rule"),
    [
        (lambda code, name: f"BR{code}", "prefix 'BR'"),
        (lambda code, name: code[2:], "prefix '29' in .*map"),
        (lambda code, name: f"{code} - {name}", "code before"),
        (lambda code, name: f"{name} ({code})", "code after"),
        (lambda code, name: code[:-1], "check digit in .*map"),
        (lambda code, name: f"{code}-{len(name)}", "check digit in .*t.csv"),
    ],
)
def test_one_simple_rule_pairs_the_ids(read, spell, rule):
    text = lines("code,n", (f"{spell(c, n)},{k}" for c, n, k, _ in reversed(ROWS)))
    with pytest.warns(ar.ArealstatsWarning, match=f"no id matches as it stands.*{rule}"):
        assert read(text, cases="n").n.tolist() == CASES


@pytest.mark.parametrize("ids", [range(1, 6), [f"31{code[2:]}" for code in CODES]])
def test_no_rule_makes_another_lands_ids_match(read, ids):
    with pytest.raises(ar.InputError, match="none of those in"):
        read(lines("code,n", (f"{k},1" for k in ids)), cases="n", drop_unmatched=True)


def test_a_row_for_an_unknown_place_is_left_over_by_the_rule(read):
    text = lines("code,n", (f"{c[:6]} {n},{k}" for c, n, k, _ in ROWS), "290000 Ignorado,4")
    with pytest.raises(ar.InputError, match=r"with 4 cases: 290000 Ignorado.*drop_unmatched"):
        read(text, cases="n")


def test_the_likely_id_column_is_named(read):
    with pytest.raises(ar.InputError, match="data_id='geocode'"):
        read(CSV.replace(b"code", b"geocode"), cases="cases")

"""Objects of every common kind, which R saves together with what it makes of them."""

import json
import os
import random
import subprocess
import warnings
from contextlib import suppress

import pandas as pd
import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.core import memory
from arealstats.core.account import account, taking_notes
from arealstats.io.r.values import parsed

# Each is compared with R's own text for it.
VECTORS = {
    "down": "10:1",
    "down_by_one": "2:1",
    "up": "1:10",
    "negative": "3:-3",
    "long_down": "(2^31 + 3):(2^31 - 2)",
    "doubles_down": "as.numeric(5:1)",
    "sorted": "sort(c(3, 1, 2))",
    "sorted_text": 'sort(c("b", "a"))',
    "wrapped_sequence": "structure(200:1, unit = 'cases')",
    "integers": "c(1L, NA, -2147483647L)",
    "doubles": "c(0.1, NA, NaN, Inf, -Inf, 1e-300)",
    "logicals": "c(TRUE, FALSE)",
    "logicals_missing": "c(TRUE, NA, FALSE)",
    "raw": "as.raw(c(0, 16, 255))",
    "empty": "integer()",
    "named": "c(a = 1, b = 2)",
    "text": r'c("", NA, "NA", "S\u00e3o \u4e2d", "a?\\?\"\n\t\\")',
    "latin": r'iconv("Z\u00fcrich", "UTF-8", "latin1")',
    "codes": "as.character(c(100000L, 35000000L, NA))",
    "whole_codes": "as.character(c(100000L, 35000000L))",
    "codes_down": "as.character(100002:99999)",
    "double_codes": "as.character(c(1e5, 35000000, 3304557, 330455705000001, NA, NaN, -Inf, -0))",
    "fractions": "as.character(c(0.1 + 0.2, 1 / 3, 1e-4, 0.00012, 1e5 + 0.1, -1.5e-20, 1e100))",
    "rounded": "as.character(round(rnorm(500), 0:9) * 10^sample(-9:9, 500, TRUE))",
    "no_exponents": "under(list(scipen = 100), as.character(c(1e5, 1e-7, 1e300)))",
    "only_exponents": "under(list(scipen = -5), as.character(c(0, 12, 1234.5)))",
    "decimal_comma": 'under(list(OutDec = ","), as.character(c(1.5, NA)))',
    "factor": 'factor(c("b", NA, "a"))',
    "factor_of_codes": "factor(c(200000L, 100000L))",
    "factor_with_na": 'addNA(factor(c("b", NA, "a")))',
    "ordered": "ordered(3:1)",
    "dates": 'as.Date(c("2024-02-29", NA, "1600-01-01", "9999-12-31"))',
    "integer_dates": "structure(19002:19000, class = c('IDate', 'Date'))",
    "berlin": 'as.POSIXct(c("2024-01-01", "2024-07-01", NA), "Europe/Berlin")',
    "auckland": 'as.POSIXct("1969-12-31 23:59:59", "Pacific/Auckland")',
    "behind": 'as.POSIXct("2024-01-01 23:00", "UTC+3")',
    "fields": 'as.POSIXlt(c("2024-01-01 00:00:00", "2024-12-31 23:59:58", NA), "Europe/Berlin")',
    "twice_two": 'as.POSIXlt(.POSIXct(1729989000 + c(0, 3600), "Europe/Berlin"))',
    "fields_moved": 'within_lt(as.POSIXlt(c("2024-01-31", "2023-05-01"), "UTC"))',
    "no_fields": "as.POSIXlt(character(), 'UTC')",
}
NOT_DATA = {
    "glm": "glm(am ~ wt, binomial, mtcars)",
    "lm": "lm(mpg ~ wt, mtcars)",
    "base_function": "paste",
    "builtin": "sum",
    "special": "`if`",
    "generic": "methods::show",
    "compiled": "compiler::cmpfun(function(x, ...) for (i in x) y <- function(a) f(~a, ~a))",
    "closure": "(function(a, ...) function() a)(1 + 2, 3)",
    "package": 'as.environment("package:stats")',
    "namespace": 'asNamespace("stats")',
    "reference_class": 'setRefClass("A", fields = list(a = "numeric"))$new(a = 1)',
    "s4": 'setClass("B", representation(a = "numeric"))(a = 1)',
    "pointer": 'new("externalptr")',
    "symbol": "quote(a)",
    "expression": "expression(a + 1, 2)",
    "long_formula": 'reformulate(paste0("x", 1:1500))',
    "deep": "Reduce(function(a, b) list(a), 1:1500, list())",
}
FORMATS = {
    "gzip": "saveRDS(x, file)",
    "version_2": "saveRDS(x, file, version = 2, compress = 'bzip2')",
    "text": "saveRDS(x, file, ascii = TRUE, compress = 'xz')",
    "hexadecimal": "writeBin(serialize(x, NULL, ascii = NA), file)",
    "native": "writeBin(serialize(x, NULL, xdr = FALSE), file)",
}
HELPERS = r"""
under <- function(settings, value) { old <- options(settings); on.exit(options(old)); value }
within_lt <- function(x) { x$mday <- x$mday + 40L; x$mon <- x$mon - 13L; x$hour <- 5L; x }
shown <- function(x) {
  if (inherits(x, "POSIXt")) return(format(as.POSIXct(x), "%Y-%m-%d %H:%M:%S%z"))
  if (inherits(x, "Date")) return(format(x, "%Y-%m-%d"))
  if (is.factor(x) || is.character(x)) return(enc2utf8(as.character(x)))
  ifelse(is.na(x), NA, sprintf("%.17g", as.numeric(x)))
}
hexadecimal <- function(x) vapply(shown(x), function(text) {
  if (is.na(text)) "null" else paste0('"', paste(charToRaw(text), collapse = ""), '"')
}, "")
keep <- function(name, make, formats) {
  for (format in names(formats)) {
    set.seed(1)
    x <- make() # afresh, since looking at a compact vector expands it
    file <- paste0(name, "-", format, ".rds")
    eval(formats[[format]])
  }
  cat("[", paste(hexadecimal(x), collapse = ","), "]", file = paste0(name, ".json"))
}
"""
FRAMES = r"""
eleven <- data.frame(n = 11:1, id = as.character(100000L + 0:10))
eleven$when <- as.POSIXlt(sprintf("2024-01-%02d", 1:11), "Asia/Tokyo") # as many rows as fields
saveRDS(eleven, "eleven.rds")
saveRDS(data.frame(n = 1:3)[3:1, , drop = FALSE], "reversed.rds")
saveRDS(structure(list(n = 1:2), row.names = 2:1, class = "data.frame"), "two.rds")
odd <- data.frame(n = 1:2, z = c(1i, 2))
odd$days <- list(as.Date("2024-03-01"), list(grade = factor("hi"), none = NULL))
odd$twice <- list(list(a = 1, a = 2), 3)
odd$m <- matrix(4:1, 2)
odd$inner <- data.frame(a = 2:1)
odd$f <- list(sum, mean)
odd <- unclass(odd)
odd$record <- structure(list(a = 1:2, b = 3:4), class = "vctrs_rcrd")
odd$short <- list(1, 2, 3)
class(odd) <- c("tbl_df", "tbl", "data.frame")
saveRDS(odd, "odd.rds")
none <- data.frame(n = integer(), day = as.Date(character()))
none$m <- matrix(0, 0, 2)
saveRDS(none, "none.rds")
saveRDS(array(24:1, 2:4), "array.rds")
saveRDS(structure(c(0.5, Inf, 1e9), class = "Date"), "endless.rds")
saveRDS(.POSIXct(1700000000.25, "Nowhere/Else"), "nowhere.rds")
saveRDS(as.POSIXct(c("2024-01-01", "2024-07-01")), "local.rds")
saveRDS(structure(as.POSIXlt("2024-01-01"), tzone = NULL), "local_fields.rds")
saveRDS(as.POSIXct(c("2024-01-01 00:00", "2024-01-01 12:00")), "local_noon.rds")
skipped <- as.POSIXlt("2018-11-03", "America/Sao_Paulo")
skipped$mday <- 4L
saveRDS(skipped, "skipped.rds")
bits <- as.raw(c(rep(255, 7), 254, 0, 32, rep(0, 5), 1, 128, rep(0, 7)))
saveRDS(structure(readBin(bits, 0, 3, endian = "big"), class = "integer64"), "integer64.rds")
curved <- data.frame(id = 1)
arc <- structure(matrix(0, 3, 2), class = c("XY", "CIRCULARSTRING", "sfg"))
curved$shape <- structure(list(arc), class = "sfc")
saveRDS(curved, "curved.rds")
links <- structure(list(2L, 1L), class = "nb")
save(links, odd, file = "links.RData")
days <- as.POSIXct(format(as.Date("2024-03-28") + 0:7), "Europe/Berlin") # summer time begins
visits <- data.frame(id = rep(2:1, each = 8), x = rep(2:1, each = 8), y = 0, pop = 1000, day = days)
visits$cases <- c(rep(1, 4), 30, 30, rep(1, 10))
saveRDS(visits, "visits.rds")
many <- list2env(setNames(as.list(1:1200), paste0("x", 1:1200)))
save(list = paste0("x", 1:1200), envir = many, file = "many.RData")
save(list = character(), file = "nothing.RData")
huge <- 1:1e15
f <- mean
save(huge, f, eleven, file = "mixed.RData")
save(eleven, odd, file = "tables.RData")
"""


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kinds")
    formats = ", ".join(f"{name} = quote({code})" for name, code in FORMATS.items())
    lines = [HELPERS, FRAMES, f"formats <- list({formats})"]
    lines += [f"keep('{name}', function() {code}, formats)" for name, code in VECTORS.items()]
    for name, code in NOT_DATA.items():
        lines.append(f"other <- {code}; after <- factor(c(levels = 'a', names = 'b'))")
        lines.append(f"save(other, after, file = '{name}.RData')")
        lines.append(f"save(other, after, file = '{name}-text.RData', ascii = TRUE)")
    (folder / "script.R").write_text("\n".join(lines))
    done = subprocess.run(
        ["Rscript", "script.R"],
        cwd=folder,
        env=os.environ | {"TZ": "Europe/Berlin"},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return folder


def shown(item):
    if pd.isna(item):
        return None
    if isinstance(item, pd.Timestamp):
        return f"{item:%Y-%m-%d %H:%M:%S%z}" if item.tz else f"{item:%Y-%m-%d}"
    return item if isinstance(item, str) else f"{float(item):.17g}".replace("inf", "Inf")


def with_rules(read, *arguments, **options):
    with taking_notes():
        return read(*arguments, **options), account(None).rules


@pytest.mark.r
class TestWhatRSaved:
    @pytest.mark.parametrize("name", VECTORS)
    def test_a_vector_is_as_r_shows_it_in_every_format(self, saved, name):
        texts = json.loads((saved / f"{name}.json").read_text())
        theirs = [text and bytes.fromhex(text).decode() for text in texts]
        for kind in FORMATS:
            with warnings.catch_warnings(action="error"):
                ours = ar.read_rds(saved / f"{name}-{kind}.rds")
            assert list(map(shown, ours)) == theirs, kind

    def test_vectors_keep_their_types(self, saved):
        names = ("down", "doubles_down", "logicals", "logicals_missing", "raw")
        kinds = [ar.read_rds(saved / f"{name}-gzip.rds").dtype.name for name in names]
        assert kinds == ["int32", "float64", "bool", "boolean", "uint8"]
        assert ar.read_rds(saved / "array.rds")[1, 0].tolist() == [23, 17, 11, 5]

    @pytest.mark.parametrize("name", NOT_DATA)
    def test_what_is_not_data_is_passed_over(self, saved, name):
        for file in (f"{name}.RData", f"{name}-text.RData"):
            with pytest.warns(ar.ArealstatsWarning, match="'other' cannot be read"):
                found = ar.read_rdata(saved / file)
            assert {key: list(item) for key, item in found.items()} == {"after": ["a", "b"]}

    def test_columns_that_descend_or_are_in_fields(self, saved):
        table = ar.read_rds(saved / "eleven.rds")
        assert table.n.tolist() == list(range(11, 0, -1))
        assert table.id[0] == "100000"
        assert table.when.tolist() == list(pd.date_range("2024-01-01", periods=11, tz="Asia/Tokyo"))
        assert ar.read_rds(saved / "reversed.rds").n.to_dict() == {"3": 3, "2": 2, "1": 1}
        assert ar.read_rds(saved / "two.rds").n.to_dict() == {"2": 1, "1": 2}
        assert list(ar.read_rds(saved / "none.rds")) == ["n", "day", "m.1", "m.2"]

    def test_a_column_that_cannot_be_read_is_left_out(self, saved):
        with pytest.warns(ar.ArealstatsWarning) as caught:
            table = ar.read_rds(saved / "odd.rds")
        assert [str(w.message).split("'")[1] for w in caught] == ["f", "record", "short"]
        assert table.drop(columns=["days", "twice"]).to_dict("list") == {
            "n": [1, 2],
            "z": [1j, 2],
            "m.1": [4, 3],
            "m.2": [2, 1],
            "inner.a": [2, 1],
        }
        assert table.days[0][0] == pd.Timestamp("2024-03-01")
        assert (table.days[1]["grade"][0], table.days[1]["none"]) == ("hi", None)
        assert [item[0] for item in table.twice[0]] == [1, 2]

    def test_a_map_is_not_read_without_its_geometry(self, saved):
        with pytest.raises(ar.InputError, match="geometry of type CIRCULARSTRING"):
            ar.read_rds(saved / "curved.rds")

    def test_integers_of_64_bits_keep_every_bit(self, saved):
        assert ar.read_rds(saved / "integer64.rds").tolist() == [-2, 2**53 + 1, pd.NA]

    def test_a_midnight_that_the_clocks_skipped_keeps_its_day(self, saved):
        assert ar.read_rds(saved / "skipped.rds")[0].day == 4

    def test_one_midnight_does_not_vouch_for_the_zone(self, saved, monkeypatch):
        monkeypatch.setenv("TZ", "Europe/Berlin")
        assert with_rules(ar.read_rds, saved / "local_noon.rds")[1] == ["time zone assumed"]

    def test_neighbours_are_found_in_a_workspace(self, saved):
        assert ar.read_neighbours(saved / "links.RData").counts.tolist() == [1, 1]

    def test_dates_that_are_no_dates_are_missing(self, saved):
        with pytest.warns(ar.ArealstatsWarning, match="2 dates outside the years 1 to 9999"):
            days = ar.read_rds(saved / "endless.rds")
        assert list(map(shown, days)) == ["1970-01-01", None, None]

    def test_an_unknown_zone_is_announced(self, saved):
        with pytest.warns(ar.ArealstatsWarning, match="'Nowhere/Else', which is not known"):
            (time,) = ar.read_rds(saved / "nowhere.rds")
        assert time == pd.Timestamp("2023-11-14 22:13:20.25", tz="UTC")

    @pytest.mark.parametrize(
        ("zone", "days", "rules"),
        [
            ("Europe/Berlin", ["01-01", "07-01"], []),
            ("America/Lima", ["12-31", "06-30"], ["time zone assumed"]),
        ],
    )
    def test_times_without_a_zone_are_local(self, saved, monkeypatch, zone, days, rules):
        monkeypatch.setenv("TZ", zone)
        times, found = with_rules(ar.read_rds, saved / "local.rds")
        assert (times.strftime("%m-%d").tolist(), found) == (days, rules)
        assert ar.read_rds(saved / "local_fields.rds")[0] == pd.Timestamp("2024-01-01", tz=zone)

    def test_the_command_scans_the_days_that_r_shows(self, saved, capsys):
        words = "--id id --x x --y y --cases cases --pop pop --date day --nsim 19 --json"
        assert main(["scan", str(saved / "visits.rds"), *words.split()]) == 0
        best = json.loads(capsys.readouterr().out)["clusters"][0]
        assert (best["start"], best["end"], best["cases"]) == ("2024-04-01", "2024-04-02", 60)

    def test_workspaces_of_many_objects_and_of_none(self, saved):
        found = ar.read_rdata(saved / "many.RData")
        assert {name: item[0] for name, item in found.items()} == {
            f"x{k}": k for k in range(1, 1201)
        }
        assert ar.read_rdata(saved / "nothing.RData") == {}

    def test_a_sequence_too_long_for_memory_is_left_out(self, saved, monkeypatch):
        with pytest.warns(ar.ArealstatsWarning) as caught:
            assert list(ar.read_rdata(saved / "mixed.RData")) == ["eleven"]
        assert "1,000,000,000,000,000 numbers, which does not fit" in str(caught[0].message)
        monkeypatch.setattr(memory, "total_memory", lambda: 100)
        assert "does not fit" in parsed((saved / "down-native.rds").read_bytes(), "x").data

    def test_no_warning_concerns_objects_that_were_not_asked_for(self, saved):
        assert with_rules(ar.read_table, saved / "mixed.RData")[1] == ["one object chosen"]
        assert with_rules(ar.read_table, saved / "tables.RData", sheet="eleven")[1] == []
        with pytest.raises(ar.InputError, match="but has eleven, odd"):
            ar.read_table(saved / "tables.RData")

    def test_a_damaged_file_is_read_or_refused(self, saved, tmp_path):
        draw = random.Random(1)
        for name in ("fields", "codes_down", "factor", "dates", "sorted") * 60:
            data = bytearray((saved / f"{name}-native.rds").read_bytes())
            (file := tmp_path / "cut.rds").write_bytes(data[: draw.randrange(len(data))])
            with pytest.raises(ar.InputError, match="cut short"):
                ar.read_rds(file)
            data[draw.randrange(len(data))] = draw.choice([0, 1, 2, 13, 16, 19, 254, 255])
            file.write_bytes(data)
            with suppress(ar.InputError):
                ar.read_rds(file)


# What R 4.5.3 wrote for saveRDS(1:3, compress = "zstd"). Older versions cannot write it.
ZSTD = bytes.fromhex(
    "28b52ffd0460f5020012851220a029ad019faeaaaaaaaafab9eeffccf6b65d50760e3d1955e3362de7bdd25a"
    "0acd2f8882c43dbd29b0a61ea7c21a23813898a52891c94a1f3c010fdcf28341b160a047f7d0792734020600"
    "2b12e344ae0cecbcf766a633740a0a40e34d64"
)


def test_zstd(tmp_path):
    (tmp_path / "z.rds").write_bytes(ZSTD)
    assert ar.read_rds(tmp_path / "z.rds").tolist() == [1, 2, 3]
    (tmp_path / "z.rds").write_bytes(ZSTD[:-9])
    with pytest.raises(ar.InputError, match="cut short"):
        ar.read_rds(tmp_path / "z.rds")


@pytest.mark.parametrize("end", ["\n", "\r\n"])
def test_a_text_file_has_either_line_ending_and_must_be_whole(end):
    text = end.join(["A", "2", "262658", "131840", "14", "2", "1.5", "1234", ""]).encode()
    assert parsed(text, "x").data.tolist() == [1.5, 1234]
    for damaged in (text[:-3], text + text):
        with pytest.raises(ar.InputError, match="damaged or cut short"):
            parsed(damaged, "x")


def from_words(words):
    """Parse R's text format, given with spaces for its line ends."""
    return parsed("\n".join([*words.split(), ""]).encode(), "x")


def test_unmarked_text_is_in_the_encoding_of_the_r_that_saved_it():
    value = from_words(r"A 3 262658 197888 6 CP1250 16 1 9 4 \243\363d\237")
    assert value.data.tolist() == ["Łódź"]


def test_a_weak_reference_counts_among_the_values_that_are_referred_to():
    """The list holds a weak reference, the symbol a, and a reference to the second of these."""
    value = from_words("A 2 262658 131840 19 3 23 1 262153 1 a 767")
    assert [item.data for item in value.data] == ["weak reference", "symbol", "symbol"]

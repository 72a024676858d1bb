"""The table of methods agrees with the scans' own signatures, and with the command."""

import inspect
import typing

import pytest
import typer

import arealstats as ar
from arealstats.cli import app, main
from arealstats.io.analyses.scan_keywords import ScanKeywords
from arealstats.io.analyses.scan_methods import METHODS
from arealstats.io.analyses.scanning import ClusterMethod

# What a study gives a scan, so that the caller does not.
DATA = """coords cases pop ex longlat area date count controls covariates model repeats values times
    categories ysim data_set"""
# Options from which the study makes an argument of the function.
DERIVED = {"kappa", "mass", "further_cases", "convention", "centres", "network", "neighbour_order"}


def parameters(method):
    return set(inspect.signature(getattr(ar, method.function)).parameters)


def test_every_scan_is_a_method():
    assert sorted(method.function for method in METHODS.values()) == sorted(
        name for name in ar.scan.__all__ if name.endswith(("_test", "_ubpop"))
    )
    others = {"tango", "morancr", "optimal-ubpop"}
    assert set(typing.get_args(ClusterMethod)) == set(METHODS) - others


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_a_method_lists_the_particular_options_that_its_function_has(method):
    particular = {name for other in METHODS.values() for name in other.options}
    assert particular & parameters(method) == set(method.options) - DERIVED


def test_every_option_of_every_scan_can_be_given():
    options = set().union(*map(parameters, METHODS.values())) - set(DATA.split())
    assert options | DERIVED == set(ScanKeywords.__annotations__)


def test_the_command_has_a_flag_for_each_particular_option():
    flags = {parameter.name for parameter in typer.main.get_command(app).commands["scan"].params}
    assert {name for method in METHODS.values() for name in method.options} <= flags


def test_the_help_explains_each_method_in_a_line(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    main(["scan", "--help"])
    text = capsys.readouterr().out
    lines = [" ".join(line.split()) for line in text.splitlines()]
    assert [name for name, m in METHODS.items() if f"{name} {m.summary}" not in lines] == []
    order = [text.index(f"│ {flag} ") for flag in ("--cases", "--nsim", "--sheet", "--alpha1")]
    assert order == sorted(order)

"""Letting stored results find classes that have moved since they were pickled.

A pickle names each class by the module that held it. Every module of a release that held a
public class, and that no longer exists, has a row here.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType

NEW_HOMES = {
    "autocorr.categorical_results": "autocorr.local_tests.categorical_results",
    "autocorr.correlogram": "autocorr.global_tests.correlogram",
    "autocorr.delta": "autocorr.global_tests.delta",
    "autocorr.indices": "autocorr.global_tests.indices",
    "autocorr.score_results": "autocorr.regression.score_results",
    "core.ids": "core.alignment.ids",
    "crosscheck.session": "crosscheck.errors",
    "scan.candidates": "scan.tools.zone_lists",
    "scan.cylinder_result": "scan.result",
    "scan.flows": "scan.tools.travel_models",
    "scan.power": "scan.tools.power",
}


def _attribute(home: str, name: str) -> object:
    if name.startswith("__"):  # tools that inspect every module must not cause an import
        raise AttributeError(name)
    return getattr(import_module(f"arealstats.{home}"), name)


def register_old_modules() -> None:
    """Make each old module importable, as an empty one that forwards to the new home."""
    for old, home in NEW_HOMES.items():
        module = ModuleType(f"arealstats.{old}")
        vars(module)["__getattr__"] = partial(_attribute, home)
        sys.modules[module.__name__] = module

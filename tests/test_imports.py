"""No module of the package imports itself by way of others, even from inside a function."""

from graphlib import CycleError, TopologicalSorter

import pytest


def circle_in(imports):
    """Return the modules of one circle of imports, or an empty list if there is none."""
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        return error.args[1]
    return []


def imports_of(package):
    """Map each module to those that it imports. Imports for a type checker alone never run."""
    grimp = pytest.importorskip("grimp")
    graph = grimp.build_graph(package, exclude_type_checking_imports=True, cache_dir=None)
    return {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}


def test_the_modules_form_no_circle():
    imports = imports_of("arealstats")
    assert "arealstats.neighbours.structure" in imports["arealstats.weights.structure"]
    assert circle_in(imports) == []


def test_a_circle_that_is_closed_inside_a_function_is_found(tmp_path, monkeypatch):
    package = tmp_path / "circular"
    package.mkdir()
    (package / "__init__.py").touch()
    (package / "first.py").write_text("from circular import second\n")
    (package / "second.py").write_text("def later():\n    from circular import first\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert set(circle_in(imports_of("circular"))) == {"circular.first", "circular.second"}

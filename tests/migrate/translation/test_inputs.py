"""Files of one name in different folders never share a place in a port."""

import pytest

from arealstats.migrate.like_r.files import inside
from arealstats.migrate.translation.rules.inputs import WatchedFiles
from arealstats.migrate.translation.scopes import UntranslatableError


def test_files_of_one_name_are_kept_apart(tmp_path):
    paths = [tmp_path / folder / "data.csv" for folder in ("2019", "2020", "script")]
    for path in paths:
        path.parent.mkdir()
        path.write_text(path.parent.name)
    files = WatchedFiles(tmp_path / "script", tmp_path / "written", float("inf"), [])
    assert [files.input(str(name)) for name in (*paths[:2], "data.csv")] == paths
    assert [str(inside(name)) for name in files.read] == [
        "2019/data.csv",
        "2020/data.csv",
        "data.csv",
    ]
    files.output(str(tmp_path / "2019/out.csv"))
    with pytest.raises(UntranslatableError, match="would be written as out"):
        files.output(str(tmp_path / "2020/out.csv"))

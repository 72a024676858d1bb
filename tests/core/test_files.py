"""Destinations that cannot be written, and writes that fail."""

import errno
import os
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

import arealstats as ar
from arealstats.cli import main
from arealstats.core.files import check_output, replacing, write_text

NOBODY = 65534
posix = pytest.mark.skipif(os.name != "posix", reason="not run: needs POSIX permissions")


@contextmanager
def unprivileged():
    """Act as an ordinary user, since permissions do not bind root."""
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


@pytest.fixture
def folder():
    """A folder that any user can reach, unlike pytest's own."""
    with tempfile.TemporaryDirectory() as name:
        Path(name).chmod(0o777)
        yield Path(name)


@pytest.fixture
def read_only(tmp_path, monkeypatch):
    """Make the folder `mounted` answer as a read-only file system does, whatever its mode."""
    monkeypatch.chdir(tmp_path)
    (mounted := tmp_path.resolve() / "mounted").mkdir()
    make = os.mkdir

    def mkdir(path, *more, **options):
        if mounted in Path(path).resolve().parents:
            raise OSError(errno.EROFS, "Read-only file system")
        make(path, *more, **options)

    monkeypatch.setattr(os, "mkdir", mkdir)


@posix
def test_a_folder_without_permission_is_refused_also_through_a_link(folder):
    (folder / "locked").mkdir(mode=0o555)
    (folder / "link.csv").symlink_to(folder / "locked" / "out.csv")
    with unprivileged():
        assert check_output(folder / "out.csv") == folder / "out.csv"
        for name in ("locked/out.csv", "link.csv"):
            with pytest.raises(ar.InputError, match=f"cannot write .*{name}: Permission denied"):
                check_output(folder / name)


@posix
def test_another_users_file_in_a_shared_folder_is_refused(folder):
    if os.geteuid():
        pytest.skip("not run: only root can act as two users")
    (folder / "theirs.csv").write_text("kept")
    with unprivileged():
        (folder / "ours.csv").write_text("old")
        check_output(folder / "theirs.csv")
    folder.chmod(0o1777)
    with unprivileged():
        check_output(folder / "ours.csv")
        with pytest.raises(ar.InputError, match="belongs to another user"):
            check_output(folder / "theirs.csv")


@posix
def test_a_pipe_needs_no_draft(folder):
    os.mkfifo(pipe := folder / "pipe.csv")
    pipe.chmod(0o666)
    folder.chmod(0o555)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    with unprivileged():
        write_text(check_output(pipe), "a,b")
    assert os.read(reader, 9) == b"a,b"
    os.close(reader)


def test_the_check_leaves_the_folder_as_it_was(tmp_path):
    (tmp_path / "old.csv").write_text("kept")
    check_output(tmp_path / "old.csv")
    check_output(tmp_path / "new.csv")
    assert {file.name: file.read_text() for file in tmp_path.iterdir()} == {"old.csv": "kept"}


def test_a_name_that_is_too_long_is_refused(tmp_path):
    with pytest.raises(ar.InputError, match="cannot write"):
        check_output(tmp_path / ("a" * 300 + ".csv"))


@pytest.mark.parametrize(
    "line",
    [
        "demo -o mounted/a.png",
        "report absent.gpkg --var x -o mounted/a.html",
        "report absent.prm -o mounted/a.html",
        "neighbours absent.gpkg -o mounted/a.gal",
        "autocorr absent.gpkg --var x -o mounted/a.csv",
        "lisa absent.gpkg --var x -o mounted/a.gpkg",
        "smooth absent.gpkg --cases x --pop y -o mounted/a.csv",
        "scan absent.prm -o mounted/a.csv",
        "scan MAP --cases SID74 --pop BIR74 --nsim -1 -o mounted/a.csv",
        "validate --match absent -o mounted/a.txt",
        "migrate absent.R -o mounted/port",
        "migrate absent.R -o mounted",
    ],
)
def test_every_command_refuses_a_read_only_file_system_first(read_only, capsys, line):
    """But for the demo, each line has a second fault, which the work itself would find."""
    words = [str(ar.example_path("sids2")) if word == "MAP" else word for word in line.split()]
    assert main(words) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.startswith("error: cannot write mounted")
    assert printed.err.endswith(": Read-only file system\n")


def test_a_failed_write_leaves_the_old_file(tmp_path):
    file = tmp_path / "out.txt"
    file.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(file) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert (file.read_text(), os.listdir(tmp_path)) == ("old", ["out.txt"])

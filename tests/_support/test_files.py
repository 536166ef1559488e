import errno
from pathlib import Path

import pytest

from cflp._support.files import write_all


@pytest.fixture
def files(tmp_path):
    """New contents for five files, of which "b" does not exist yet."""
    write_all({tmp_path / name: b"old" for name in "acde"})
    return {tmp_path / name: b"new" for name in "abcde"}


def state(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def refuse(monkeypatch, error, when):
    replace = Path.replace

    def held_open(source, target):
        if when(source, target):
            raise error
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held_open)


def test_success_leaves_only_the_new_files(files, tmp_path):
    write_all(files)
    assert state(tmp_path) == dict.fromkeys("abcde", "new")


@pytest.mark.parametrize("locked", "abcde")
def test_a_file_held_open_changes_nothing(files, tmp_path, monkeypatch, locked):
    refuse(monkeypatch, OSError(errno.EACCES, "Access is denied"), lambda _, to: to.name == locked)
    with pytest.raises(PermissionError, match=rf"{locked} \(Access is denied.*No file was changed"):
        write_all(files)
    assert state(tmp_path) == dict.fromkeys("acde", "old")


def test_ctrl_c_midway_changes_nothing(files, tmp_path, monkeypatch):
    refuse(monkeypatch, KeyboardInterrupt(), lambda _, to: to.name == "d")
    with pytest.raises(KeyboardInterrupt):
        write_all(files)
    assert state(tmp_path) == dict.fromkeys("acde", "old")


def test_what_cannot_be_put_back_is_named(files, tmp_path, monkeypatch):
    def when(source, to):
        return to.name == "d" or source.name.startswith(".c.old")

    refuse(monkeypatch, OSError(errno.EACCES, "Access is denied"), when)
    with pytest.raises(OSError, match="These files are new") as caught:
        write_all(files)
    assert str(caught.value).endswith(f"as they were: {tmp_path / 'c'}")
    assert state(tmp_path) == {"a": "old", "c": "new", "d": "old", "e": "old"}


def test_a_folder_in_the_way_changes_nothing(files, tmp_path):
    (tmp_path / "b").mkdir()
    with pytest.raises(OSError) as caught:
        write_all(files)
    (tmp_path / "b").rmdir()
    assert caught.value.filename == str(tmp_path / "b")
    assert state(tmp_path) == dict.fromkeys("acde", "old")


def test_a_full_disk_replaces_nothing(tmp_path, monkeypatch):
    files = {tmp_path / name: b"old" for name in "abc"}
    write_all(files)
    write = Path.write_bytes

    def fills_up(path, content):
        write(path, content[:1] if ".c." in path.name else content)
        if ".c." in path.name:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fills_up)
    with pytest.raises(OSError, match="No space"):
        write_all(dict.fromkeys(files, b"new"))
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == files

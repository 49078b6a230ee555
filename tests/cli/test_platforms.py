"""What differs on Windows, as far as it can be imitated here."""

import errno
import shlex
from pathlib import Path

import pytest

from riskcore import files
from riskcore.errors import RunError


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr(files, "ON_WINDOWS", True)


def hold_files(monkeypatch, attempts):
    """Refuse so many attempts to replace a file, as Windows does while it is open."""
    replace, refusals = Path.replace, iter(range(attempts))

    def refusing(self, target):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)


def test_a_table_open_in_excel_is_kept_and_the_user_is_told_to_close_it(tmp_path, monkeypatch):
    table = tmp_path / "table.csv"
    table.write_text("old")
    hold_files(monkeypatch, attempts=100)
    with pytest.raises(RunError, match=r"table\.csv: .*Excel; close it"):
        files.write_file(table, "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_file_held_for_a_moment_is_replaced(tmp_path, monkeypatch):
    hold_files(monkeypatch, attempts=2)
    files.write_file(tmp_path / "table.csv", "new")
    assert (tmp_path / "table.csv").read_text() == "new"


@pytest.mark.parametrize("start", [".", "José", "José/结果"])
def test_netcdf_is_given_an_ascii_name(windows, tmp_path, monkeypatch, start):
    path = tmp_path / "José/结果/risk.nc"
    files.write_file(path, "content")
    monkeypatch.chdir(tmp_path / start)
    with files.netcdf_name(path) as name:
        assert name.isascii()
        assert Path(name).samefile(path)
    assert Path.cwd() == tmp_path / start


def test_a_netcdf_file_that_windows_cannot_name_is_explained(windows, tmp_path):
    with pytest.raises(OSError, match="rename it"), files.netcdf_name(tmp_path / "été.nc"):
        pass


def test_device_names_are_refused_on_windows_alone(monkeypatch):
    names = ["con", "AUX", "Com1", "lpt9", "conus", "com10"]
    assert not any(map(files.is_device_name, names))
    monkeypatch.setattr(files, "ON_WINDOWS", True)
    assert list(filter(files.is_device_name, names)) == names[:4]


def test_suggested_commands_are_quoted_for_the_shell(monkeypatch):
    words = ["riskcore", r"C:\José\study.yaml", r"C:\my case", "R&D", "it's(1)"]
    assert shlex.split(files.command_line(*words)) == words
    monkeypatch.setattr(files, "ON_WINDOWS", True)
    quoted = r'''riskcore C:\José\study.yaml "C:\my case" "R&D" "it's(1)"'''
    assert files.command_line(*words) == quoted

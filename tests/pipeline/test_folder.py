"""What the output folder takes for current, and what it may remove."""

import json
from hashlib import sha256

import pytest

from riskcore.pipeline.folder import OutputFolder


@pytest.fixture
def folder(tmp_path):
    return OutputFolder.at(tmp_path / "out")


def make(folder, *names, read=()):
    for name in names:
        assert folder.publish(name, f"riskcore's {name}")
    folder.record(names[0], "digest", names, read)


def visible(folder):
    found = (path.relative_to(folder.path).as_posix() for path in folder.path.rglob("*.*"))
    return {name for name in found if not name.startswith(".")}


def test_a_product_follows_the_content_of_its_files_and_inputs(folder):
    make(folder, "a/risk.nc")
    make(folder, "a/table.md", "a/table.csv", read=["a/risk.nc"])
    assert not folder.is_current("a/table.md", "another digest")
    for name in ("a/risk.nc", "a/table.csv"):
        path = folder.path / name
        content = path.read_bytes()
        path.write_bytes(b"other")
        assert not folder.is_current("a/table.md", "digest")
        path.unlink()
        path.write_bytes(content)
        assert folder.is_current("a/table.md", "digest")


def test_a_dropped_file_goes_unless_the_user_has_changed_it(folder):
    make(folder, "list.json", "figures/a.svg", "figures/b.svg")
    (folder.path / "figures/b.svg").write_text("retouched")
    make(folder, "list.json")
    assert visible(folder) == {"list.json", "figures/b.svg"}


def test_a_users_own_agreement_file_is_not_replaced(folder):
    ours, path = '{"summary": ["new"]}', folder.path / "agreement.json"
    folder.path.mkdir()
    path.write_text('{"parties": 2}')
    assert not folder.publish("agreement.json", ours)
    folder.record("merged", "digest", [], [], withheld=["agreement.json"])
    assert path.read_text() == '{"parties": 2}'
    assert folder.is_current("merged", "digest")
    path.unlink()
    assert not folder.is_current("merged", "digest")

    path.write_text('{"summary": ["of an earlier study, whose record is gone"]}')
    assert folder.publish("agreement.json", ours)
    assert path.read_text() == ours


@pytest.mark.parametrize(
    ("name", "ours", "theirs"),
    [
        ("agreement.md", "# Agreement with the publications\n", "# Agreement with the operator\n"),
        ("agreement.csv", "\ufeffpublication,table,inputs,quantity", "\ufeffpublication,year"),
        ("agreement.json", '{"summary": ["ICAO"]}', '{"summary": "signed"}'),
    ],
)
def test_nor_is_one_that_opens_much_as_riskcores_does(folder, name, ours, theirs):
    folder.publish(name, theirs)
    assert not folder.publish(name, ours)
    assert (folder.path / name).read_bytes() == theirs.encode()


def test_a_workbook_that_someone_has_written_in_is_kept(folder):
    make(folder, "tables.xlsx")
    folder.publish("tables.xlsx", "the next")
    assert visible(folder) == {"tables.xlsx"}
    (folder.path / "tables.xlsx").write_text("with remarks")
    make(folder, "tables.xlsx")
    (kept,) = folder.leftovers(["tables.xlsx"])
    assert (folder.path / kept).read_text() == "with remarks"
    assert folder.is_current("tables.xlsx", "digest")


@pytest.mark.parametrize("same_record", [False, True])
def test_a_name_that_changes_only_in_case_keeps_its_file(folder, same_record):
    """Links stand in for a disk that does not tell case apart: both names lead to one file."""
    make(folder, "tables/Key.md")
    old, made = folder.path / "tables/Key.md", folder.state / "made"
    if not (new := old.with_name("key.md")).exists():
        new.symlink_to(old)
        if same_record:
            (made / "tables+key.md.json").symlink_to(made / "tables+Key.md.json")
    folder.record("tables/key.md", "digest", ["tables/key.md"], [])
    folder.retire_all_but(["tables/key.md"], sweeps=[])
    assert folder.is_current("tables/key.md", "digest")
    assert new.read_text() == "riskcore's tables/Key.md"
    assert folder.leftovers(["tables/key.md"]) == []


def test_a_folder_of_version_0_1_is_taken_over(folder):
    records = {
        "a.risk": ["a/risk.nc"],
        "a.limits": ["a/limits.nc"],
        "gone.risk": ["gone/risk.nc"],
        "tables": ["tables/old.md"],
        "report": ["report.html", "figures/a.kept.svg", "figures/a.old.svg"],
        "forged": [".riskcore/../../outside.txt"],
    }
    folder.publish(".riskcore/done/risk-0123", "")
    for product, names in records.items():
        hashes = {name: sha256(f"riskcore's {name}".encode()).hexdigest() for name in names}
        folder.publish(f".riskcore/made/{product}.json", json.dumps(["old", hashes]))
        for name in names:
            folder.publish(name, f"riskcore's {name}")
    folder.publish("figures/mine.svg", "the user's own")

    make(folder, "a/risk.nc")
    make(folder, "report.html", "figures/a.kept.svg")
    folder.retire_all_but(["a/risk.nc", "report.html"], sweeps=["a"])
    kept = {"a/risk.nc", "report.html", "figures/a.kept.svg", "gone/risk.nc", "figures/mine.svg"}
    assert visible(folder) == kept
    assert (folder.path / "../outside.txt").exists()
    assert not (folder.state / "done").exists()
    assert folder.leftovers(["a/risk.nc", "report.html"]) == ["figures/mine.svg", "gone"]

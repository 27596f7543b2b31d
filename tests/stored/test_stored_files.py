"""What users have stored must keep opening. Never regenerate a folder here; add one for a new format."""

import json
import re
from pathlib import Path

import pytest

import rebarfit

FOLDERS = sorted(Path(__file__).parent.glob("format-*"))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_stored_files_open_whole(folder):
    stored = json.loads((folder / "report.json").read_text())["findings"]
    again = rebarfit.check(
        folder / "annotated.ifc", config=folder / "rebarfit.toml", baseline=folder / "report.json"
    )
    assert {each["id"] for each in again.findings} == {each["id"] for each in stored}
    assert again.exit_code == 0
    for survey in (None, folder / "survey.csv"):
        report = rebarfit.check(folder / "fixed.ifc", survey=survey).report
        assert [list(cage["survey"].values()) for cage in report["cages"]] == [[40, -25, 7], [-60, 10, None]]
        assert not report["findings"]
    assert not rebarfit.fix(folder / "box.fixed.ifc", corners="u-bars").report["edits"]


def test_a_newer_format_is_refused(save):
    text = (
        (FOLDERS[0] / "fixed.ifc")
        .read_text()
        .replace("'Format',$,IFCINTEGER(1)", "'Format',$,IFCINTEGER(99)")
    )
    with pytest.raises(rebarfit.RebarfitError, match="newer rebarfit"):
        rebarfit.check(save(text))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_stored_nudge_survives_check_and_fix(folder, tmp_path):
    def shifts(path):
        return re.findall(r"'Shifts_mm'.*", path.read_text())

    stored = folder / "nudged.fixed.ifc"
    assert len(shifts(stored)) == 1
    for run in (rebarfit.check, rebarfit.fix):
        assert shifts(run(stored).write(tmp_path, formats=["ifc"])[0]) == shifts(stored)

"""What both hosts do with a result, without a host."""

import os
import shutil
from dataclasses import replace

import ifcopenshell
import pytest

import rebarfit
from rebarfit import hosting
from rebarfit.hosting import Basis, Settings


@pytest.fixture
def files(tmp_path):
    paths = {name: tmp_path / name for name in ("model.ifc", "survey.csv", "rebarfit.toml", "loads.csv")}
    for path in paths.values():
        path.write_text("one")
    model, survey, config, loads = map(str, paths.values())
    return paths, model, Settings({}, survey=survey, config_file=config, loads=loads)


@pytest.mark.parametrize(
    ("change", "dropped"),
    [
        ({"tolerances": {"pile_offset_mm": 50}}, "check fix analyse"),
        ({"tolerances": {"pile_inclination": 0.009999999776}}, ""),
        ({"rule_set": "aci"}, "check fix analyse"),
        ({"survey": ""}, "check fix analyse"),
        ({"survey_unit": "m"}, "check fix analyse"),
        ({"config_file": ""}, "check fix analyse"),
        ({"loads": ""}, "check fix analyse"),
        ({"corners": "u-bars"}, "fix analyse"),
        ({"cell_mm": 200}, "analyse"),
        ({"seeds": 1}, "analyse"),
    ],
)
def test_a_setting_drops_only_the_results_that_rest_on_it(files, change, dropped):
    _, model, settings = files
    runs, changed = ("check", "fix", "analyse"), replace(settings, **change)
    assert [run for run in runs if Basis.of(run, model, settings).change(model, changed)] == dropped.split()


@pytest.mark.parametrize("name", ["model.ifc", "survey.csv", "rebarfit.toml", "loads.csv"])
def test_a_file_counts_by_its_content(files, name):
    paths, model, settings = files
    basis, path, before = Basis.of("fix", model, settings), paths[name], paths[name].stat()
    os.utime(path, (0, 0))
    assert basis.change(model, settings) == ""
    path.write_text("two")
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert basis.change(model, settings, str).startswith(f"{name} has changed")
    path.unlink()
    assert basis.change(model, settings).startswith(f"{name} has changed")


def test_after_apply_a_result_rests_on_the_fixed_model(files, tmp_path):
    paths, model, settings = files
    fixed = str(shutil.copy(model, tmp_path / "fixed.ifc"))
    basis = Basis.of("fix", model, settings).applied(fixed)
    paths["model.ifc"].unlink()
    assert basis.change(fixed, settings, str) == ""
    assert "Another model" in basis.change(model, settings)


def test_an_open_model_from_fix_to_drawings_and_undo(given, tmp_path):
    file = ifcopenshell.open(given / "structures" / "four_piles_site_coordinates.ifc")
    settings = Settings({})
    basis = Basis.of("fix", "", settings, hosting.content_of(file))
    result = settings.fix(hosting.snapshot(file))
    file.begin_transaction()
    result.apply(file)
    file.end_transaction()
    assert "The open model has changed" in basis.change("", settings, lambda: hosting.content_of(file))
    folder = hosting.write_drawings(result, str(tmp_path / "open.ifc"))
    names = {each.name for each in folder.iterdir()}
    assert (folder.name, "fixed.ifc" in names) == ("open-rebarfit-1", False)
    assert {"setting-out.pdf", "setting-out.dxf", "schedule.pdf", "report.html"} <= names
    said, _ = hosting.write_schedule(result, str(tmp_path / "shown.csv"), settings)
    assert "of the proposal" in said
    assert (tmp_path / "shown.csv").read_bytes() == (folder / "schedule.csv").read_bytes()
    with pytest.raises(rebarfit.RebarfitError, match=r"\.doc"):
        result.write_schedule(tmp_path / "shown.doc")
    file.undo()
    assert basis.change("", settings, lambda: hosting.content_of(file)) == ""


def test_with_no_result_the_schedule_still_takes_the_config(given, tmp_path):
    model, config = given / "structures" / "four_piles_site_coordinates.ifc", tmp_path / "rebarfit.toml"
    config.write_text("[schedule]\nstock_length_mm = 3000\n")
    said, warnings = hosting.write_schedule(
        model, str(tmp_path / "bars.csv"), Settings({}, config_file=str(config))
    )
    assert "as it is" in said
    assert any("stock" in each for each in warnings)

"""`rebarfit analyse`, from an IFC file to its outputs."""

import importlib.util
import json

import meshio
import numpy as np
import pytest

import rebarfit
from rebarfit_analysis.solid import judging
from rebarfit_samples import Sample
from support import block, straight

NAME = "<b>Beam</b> & co"
SUPPORTS = """
[[plate]]
from_mm = [-550, -80, -1]
to_mm = [-450, 80, 1]
holds = [0, 0, 1]
[[plate]]
from_mm = [450, -80, -1]
to_mm = [550, 80, 1]
holds = [0, 0, 1]
"""
LOAD = "[[plate]]\nfrom_mm = [-50, -80, 299]\nto_mm = [50, 80, 301]\npush = [0, 0, -1]\n"
CONFIG = f"[materials]\nfc_mpa = 30\nfy_mpa = 400\n{LOAD}{SUPPORTS}"
BARS = [straight((-780, y, 40), (780, y, 40), 10) for y in (-40, 40)]
QUICK = ("--cell", 50, "--seeds", 1)


@pytest.fixture
def beam(save):
    return lambda bars=BARS, name="beam.ifc": save(
        Sample("beam", [block(800, 75, 300, kind="IfcBeam", name=NAME)], bars), name
    )


def test_a_beam_from_the_command_line(beam, save, cli, tmp_path):
    code, text = cli(
        "analyse", beam(), "--config", save(CONFIG, "c.toml"), "--out", tmp_path / "out", "--cell", 40
    )
    report = json.loads((tmp_path / "out" / "analysis.json").read_text())
    (result,) = report["results"]
    assert (code, report["format"], result["subject"], "no safety factor" in text) == (0, 1, NAME, True)
    # The bars yield: 2 × 78.5 mm² × 400 MPa on a lever of 250 mm, over a span of 450 mm to the plate's edge.
    assert result["peak_kn"] == pytest.approx(2 * 62.8 * 250 / 450, rel=0.2)
    assert result["peak_kn"] == pytest.approx(np.mean([run["peak_kn"] for run in result["runs"]]), abs=0.01)
    page = (tmp_path / "out" / "analysis.html").read_text("utf-8")
    assert (page.count("data:image/png"), NAME in page, "&lt;b&gt;Beam" in page) == (4, False, True)
    mesh = meshio.read(tmp_path / "out" / "analysis.vtu")
    assert np.ptp(mesh.points, axis=0) == pytest.approx([1600, 150, 300], abs=0.1)
    assert mesh.cell_data["bar_stress_mpa"][1].max() == pytest.approx(400, rel=0.15)
    assert mesh.cell_data["crack_width_mm"][0].max() > 0.1


def test_a_copy_of_a_bar_carries_nothing_and_plain_concrete_is_taken(beam, save):
    config = save(CONFIG, "c.toml")
    once, twice, plain = (
        rebarfit.analyse(beam(bars), config=config, cell_mm=50, seeds=1).report
        for bars in (BARS, BARS * 2, [])
    )
    assert (
        once["results"][0]["peak_kn"] == twice["results"][0]["peak_kn"] > 1.5 * plain["results"][0]["peak_kn"]
    )
    assert "copies" in twice["notes"][0]


def test_a_failed_run_gives_no_capacity(beam, save, cli, tmp_path, monkeypatch):
    monkeypatch.setattr(judging, "MOST_KINETIC", 0)
    code, text = cli(
        "analyse", beam([]), "--config", save(CONFIG, "c.toml"), "--out", tmp_path, *QUICK, "--lang", "ja"
    )
    (result,) = json.loads((tmp_path / "analysis.json").read_text())["results"]
    assert (code, result["peak_kn"], result["runs"][0]["ending"], "耐力は不明" in text) == (
        2,
        None,
        "unsettled",
        True,
    )


@pytest.mark.parametrize(
    ("config", "more", "said"),
    [
        (CONFIG.replace("299", "399").replace("301", "401"), QUICK, "[[plate]] 1 touches no concrete"),
        (
            CONFIG.replace("299", "100").replace("301", "200").replace("80, ", "20, "),
            QUICK,
            "touches no concrete",
        ),
        (CONFIG.replace("299", "289").replace("301", "291"), QUICK, "touches no concrete"),
        (CONFIG + LOAD.replace("push = [0, 0, -1]", "holds = [0, 0, 1]"), QUICK, "overlaps the support"),
        (LOAD, QUICK, "not held"),
        (LOAD + SUPPORTS[: SUPPORTS.rindex("[[")], QUICK, "turn it about y"),
        (CONFIG.replace("[0, 0, -1]", "[1, 0, 0]"), QUICK, "slide it along x"),
        (SUPPORTS, QUICK, "no load"),
        ("", QUICK, "[[plate]] tables"),
        (CONFIG.replace("[0, 0, -1]", "[0, -1]"), QUICK, "three numbers"),
        (CONFIG + "push = [0, 0, 1]", QUICK, "on which it is held"),
        (CONFIG, ("--cell", 2), "the limit is 300,000"),
        (CONFIG, ("--cell", 900), "too large"),
        (CONFIG, ("--cell", "nan"), "cell size"),
    ],
    ids=range(14),
)
def test_a_refusal_names_its_cause(beam, save, cli, tmp_path, config, more, said):
    code, text = cli("analyse", beam(), "--config", save(config, "c.toml"), "--out", tmp_path / "out", *more)
    assert (code, said in text, (tmp_path / "out").exists()) == (2, True, False), text


def test_without_numba_it_says_what_to_install(beam, monkeypatch):
    monkeypatch.setattr(
        "rebarfit.api.find_spec", lambda name: None if name == "numba" else importlib.util.find_spec(name)
    )
    with pytest.raises(rebarfit.RebarfitError, match=r"\.\[analysis\]"):
        rebarfit.analyse(beam())


def test_it_can_be_cancelled(beam, save):
    with pytest.raises(rebarfit.Cancelled):
        rebarfit.analyse(
            beam(),
            config=save(CONFIG, "c.toml"),
            cell_mm=15,
            progress=lambda stage, _: "Loading" not in stage,
        )


def test_two_models_between_the_same_plates(beam, save):
    options = {"config": save(CONFIG, "c.toml"), "cell_mm": 50, "seeds": 1}
    drawn = beam()
    (alone,) = rebarfit.analyse(drawn, **options).report["results"]
    (halved,) = rebarfit.analyse(beam(BARS[:1], "half.ifc"), against=drawn, **options).report["results"]
    assert halved["against"]["peak_kn"] == pytest.approx(alone["peak_kn"], abs=0.01)
    assert (halved["ratio"], halved["verdict"]) == (pytest.approx(0.55, abs=0.15), "fails")

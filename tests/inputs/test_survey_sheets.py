"""A survey is read as the surveyor meant it, or refused with the way to settle the doubt."""

import io
import json
import math

import ifcopenshell
import ifcopenshell.util.geolocation
import numpy as np
import openpyxl
import pytest

import rebarfit
import referee
from rebarfit import RebarfitError
from rebarfit.inputs.config import SurveyChoices
from rebarfit.inputs.survey.reading import read_survey
from rebarfit.inputs.survey.records import Peg, Site
from rebarfit_samples import to_ifc
from support import fixed, small_footing

SITE = Site(
    [Peg("P1", (12_000, -41_000), level=-3200), Peg("P2", (15_000, -40_500), level=-3200), Peg("P3", (0, 0))]
)
TRUE = {0: (35, -60), 1: (-20, 5)}
MM, SWAPPED, METRES = "P1,35,-60\nP2,-20,5", "P1,-60,35\nP2,5,-20", "P1,0.035,-0.06\nP2,-0.02,0.005"
CM = "P1,3.5,-6\nP2,-2,0.5"


@pytest.fixture
def read(save):
    return lambda content, site=SITE, **choices: read_survey(
        save(content, "survey.csv"), site, SurveyChoices(**choices)
    )


def shifts(survey):
    return {cage: tuple(round(each, 1) for each in found[:2]) for cage, found in survey.found.items()}


def workbook(sheets, hidden=(), prepare=None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for line in text.splitlines():
            sheet.append([cell or None for cell in line.split(",")])
        if prepare:
            prepare(sheet)
    book.save(stream)
    return stream.getvalue()


def in_centimetres(sheet):
    for name, value in (("B2", 3.5), ("C2", -6), ("B3", -2), ("C3", 0.5)):
        sheet[name], sheet[name].number_format = value, '0.0"cm"'


def test_the_given_surveys(given):
    expected = json.loads((given / "surveys" / "expected.json").read_text())
    for name, must in expected["files"].items():
        try:
            cages = rebarfit.check(given / expected["model"], survey=given / "surveys" / name).report["cages"]
        except RebarfitError:
            assert "refused" in must, name
            continue
        assert "read" in must, name
        for cage in cages:
            found = [cage["survey"]["dx_mm"], cage["survey"]["dy_mm"]]
            assert found == pytest.approx(expected["shifts_mm"][cage["name"]], abs=0.2), name


READ = [
    f"All offsets in cm\npile,dx,dy\n{CM}",
    f"Pile survey (m)\npile,dx,dy\n{METRES}",
    f"単位,cm\n杭径(mm),1200\n杭番号,ΔX,ΔY\n{CM}",
    f"座標(m) 偏心量(cm)\n杭番号,ΔX,ΔY\n{CM}",
    f"pile,dx,dy\n{CM}\n\nNote: all values are in centimetres",
    f"pile,dx,dy\nunit,(cm),(cm)\n{CM}",
    f"pile,dx,dy,単位:cm\n{CM}",
    f"杭番号,偏心量(cm),\n,X,Y\n{CM}",
    f",Deviation,\nPile No.,East,North\n,m,m\n{METRES}",
    "pile,dx,dy\nP1,3.5 cm,-0.06m\nP2,-20mm,5 mm",
    "pile,dx,dy,unit\nP1,3.5,-6,cm\nP2,-20,5,mm",
    f"Pile,dN (mm),dE (mm)\n{SWAPPED}",
    f"杭番号,ΔX(北),ΔY(東)\n{SWAPPED}",
    f"North = +X; East = +Y\npile,dx,dy\n{SWAPPED}",
    f"X軸は北を正とする\n杭番号,ΔX,ΔY\n{SWAPPED}",
    f"杭番号,ΔX,ΔY\n{SWAPPED}\n※X:南北方向、Y:東西方向",
    "X: south  Y: east\npile,dx,dy\nP1,60,35\nP2,-5,-20",
    "杭番号,東西方向,南北方向\nP1,東35,南60\nP2,西20,北5",
    "杭番号,偏心量(mm),,,\n,東,西,南,北\nP1,35,,60,\nP2,,20,,5",
    "偏心量=設計値-実測値\n杭番号,ΔX,ΔY\nP1,-35,60\nP2,20,-5",
    "Pile,Northing,Easting\nP1,-41.060,12.035\nP2,-40.495,14.980",
    "杭番号,設計値,,実測値,,差,\n,X,Y,X,Y,X,Y\nP1,-41,12,-41.06,12.035,-6,3.5\nP2,-40.5,15,-40.495,14.98,0.5,-2\nP3,0,0,,,0,0",
    f"pile,dx,dy\n{MM}\nP3,-,―\nMax,35,60\n,,\nSurveyed 2026-04-01",
    f"杭番号,ΔX,ΔY\n{MM}\nP3,未測定,未測定\n規格値,100,100",
    "No,名称,杭番号,ΔX,ΔY\n1,場所打ち杭,P1,35,-60\n2,場所打ち杭,P2,-20,5",
    "pile,dx,dy\nP1,35,-60\npile,dx,dy\nP2,-20,5",
    f"杭 番 号,東西(mm),南北(mm)\n{MM}\n※東・北を+、西・南を-とする",
    "Deviations are design minus as-built\nPile,dE,dN\nP1,-35,60\nP2,20,-5",
    f"pile,dx_mm,dy_mm\n{MM}\nDifference = design - measured level",
    "Pile,Easting,Northing,dE,dN\nP1,12,-41,35,-60\nP2,15,-40.5,-20,5",
    "Pfahl,Rechtswert,Hochwert,Ist Rechtswert,Ist Hochwert\n"
    "P1,12,-41,12.035,-41.06\nP2,15,-40.5,14.98,-40.495",
    "No,Description,dx,dy\n1,P1,35,-60\n2,P2,-20,5",
    workbook({"a": "pile,dx,dy\nP1\nP2"}, prepare=in_centimetres),
    "PileName,shiftX,shiftY\n" + MM,
    workbook({"old": f"pile,dx,dy\n{SWAPPED}", "new": f"pile,dx,dy\n{MM}", "blank": "pile,dx,dy"}, ["old"]),
    workbook(
        {"a": f"pile,dx,dy\nP1,99,99\n{MM}"},
        prepare=lambda sheet: sheet.row_dimensions.group(2, 2, hidden=True),
    ),
    workbook(
        {"a": "pile,dx,dx,dy\nP1,9,35,-60\nP2,9,-20,5"},
        prepare=lambda sheet: sheet.column_dimensions.group("B", "B", hidden=True),
    ),
]


@pytest.mark.parametrize("content", READ, ids=range(len(READ)))
def test_as_surveyors_write(read, content):
    assert shifts(read(content)) == TRUE


SETTLED = [
    (f"pile,dx,dy\n{METRES}", "--survey-unit", {"unit": "m"}),
    (f"杭番号,ΔX,ΔY\n{CM}", "--survey-unit", {"unit": "cm"}),
    (f"Units: mm\nUnits: cm\npile,dx,dy\n{CM}", "--survey-unit", {"unit": "cm"}),
    (f"平面直角座標系IX系\n杭番号,ΔX,ΔY\n{SWAPPED}", "--survey-axes", {"axes": "x-north"}),
    (f"X:橋軸方向 Y:橋軸直角方向\n杭番号,ΔX,ΔY\n{MM}", "--survey-axes", {"axes": "model"}),
    (
        "pile,design E,design N,dx,dy\nP1,12,-41,-60,35\nP2,15,-40.5,5,-20",
        "--survey-axes",
        {"axes": "x-north"},
    ),
    (
        workbook({"記入例": f"pile,dx,dy\n{SWAPPED}", "実測": f"pile,dx,dy\n{MM}"}),
        "--survey-sheet",
        {"sheet": "実測"},
    ),
    (
        workbook({"1": "pile,dx,dy\nP1,35,-60", "2": "pile,dx,dy\nP2,-20,5"}),
        "--survey-sheet all",
        {"sheet": "all"},
    ),
    (
        workbook({"a": f"pile,dx,dy\n{MM}", "b": f"pile,along,across\n{SWAPPED}"}),
        "--survey-sheet",
        {"sheet": "a"},
    ),
    (workbook({"a": f"pile,dx,dy\n{MM}", "b": "pile,dx,dy"}, ["a"]), "hidden sheet", {"sheet": "a"}),
]


@pytest.mark.parametrize(("content", "advice", "choices"), SETTLED, ids=range(len(SETTLED)))
def test_a_doubt_stops_the_run_until_it_is_settled(read, content, advice, choices):
    with pytest.raises(RebarfitError, match=advice):
        read(content)
    assert shifts(read(content, **choices)) == TRUE


REFUSED = [
    (f"pile,dx_mm,dy_mm\n{METRES}", {}, "as if they were metres"),
    (f"pile,dx_mm,dy_mm\n{MM}", {"unit": "cm"}, "says mm"),
    (f"pile,dx,dy\n,ft,ft\n{MM}", {}, "'ft' is not read"),
    (f"pile,dx,dy\n,sun,sun\n{MM}", {}, "under the header"),
    ("pile,dx,dy\nP1,35,-60\nFrom here in cm\nP2,-2,0.5", {}, "change here"),
    ("pile,dx_mm,dy_mm\nP1,35,-60\npile,dy_mm,dx_mm\nP2,5,-20", {}, "change here"),
    (f"設計-実測 対比表\n杭番号,ΔX,ΔY\n{MM}", {}, "turn the signs"),
    (f"Positive = west / south\npile,dE,dN\n{MM}", {}, "turn the signs"),
    ("pile,dE,Dir,dN,Dir\nP1,35,E,60,S", {}, "may change the numbers"),
    ("pile,dx,dy,remarks\nP1,35,-60,Xは北、Yは東", {}, "may change the numbers"),
    ("pile,dx,dy,angle\nP1,35,-60,150", {}, "name it rotation_deg"),
    ("pile,dx,dy\nP1,35,-60\nP2 (note 1),-20,5", {}, "no pile 'P2 "),
    ("pile,dx (in),dy (in)\nP1,1.4,-2.4\nAll dimensions in mm", {}, "is not read"),
    ("pile,along,across\nP1,35,-60", {}, "not understood: 'along'"),
    ("pile,dx,dy\nP1,35,-", {}, "no dy_mm"),
    ("pile,dx,dy\nP1,35,-60\n,-20,5", {}, "no pile's name"),
    ("pile,dx,dy,ΔX(再測),ΔY(再測)\nP1,35,-60,30,-55", {}, "may correct"),
    (",前回,,今回,\npile,dx,dy,dx,dy\nP1,35,-60,30,-55", {}, "the same thing"),
    ("pile,name,dx,dy\nP1,P2,35,-60\nP2,P1,-20,5", {}, "different piles"),
    ("pile,x,y\nP1,12,-41\nP2,15,-40.5", {}, "no survey"),
    ("pile,x,y\nP1,35,-60", {}, "head them dx_mm"),
    ("pile,dx_mm,dy_mm,design_x_mm,design_y_mm\nP1,35,-60,12000,-41100", {}, "another footing"),
    ("X: north\npile,dx_mm,dy_mm,design_x_mm,design_y_mm\nP1,35,-60,12000,-41000", {}, "say otherwise"),
    ("pile,dx,dy,design x,design y\nP1,35,-60,12000,-41000", {"axes": "x-north"}, "do not fit"),
    ("杭番号,X座標,Y座標\nP3,0.035,-0.060", {}, "east or north"),
    ("X: north\npile,dx,dy,rotation\nP1,-60,35,12", {}, "clockwise"),
    ("pile,dx_mm,dy_mm,設計X,設計Y\nP1,35,-60,-41,12", {}, "east or north"),
    ("pile,dx,dy,lean\nP1,35,-60,0.5", {}, "1/200"),
    (workbook({"Example": f"pile,dx,dy\n{MM}", "Site": "pile,dx,dy"}), {}, "an example"),
    (workbook({"1": f"pile,dx,dy\n{MM}", "2": f"pile,dx,dy\n{MM}"}), {"sheet": "all"}, "earlier sheet too"),
]


@pytest.mark.parametrize(("content", "choices", "cause"), REFUSED, ids=range(len(REFUSED)))
def test_what_cannot_be_right_is_refused(read, content, choices, cause):
    with pytest.raises(RebarfitError, match=cause):
        read(content, **choices)


@pytest.mark.parametrize(("name", "is_offered"), [("P-02", True), ("Q7", False), ("P4", False)])
def test_only_a_close_name_is_suggested(read, name, is_offered):
    with pytest.raises(RebarfitError) as raised:
        read(f"pile,dx,dy\n{name},35,-60")
    assert ("did you mean 'P2'" in str(raised.value), "did you mean" in str(raised.value)) == (
        is_offered,
    ) * 2


def test_a_running_number_is_no_name(read):
    site = Site([Peg("1", (0, 0)), Peg("2", (3000, 0)), Peg("A1-2", (6000, 0))])
    assert shifts(read("No,杭番号,ΔX,ΔY\n1,2,35,-60", site)) == {1: (35, -60)}
    assert shifts(read("橋台,杭番号,ΔX,ΔY\nA1,2,35,-60", Site(site.pegs[::2]))) == {1: (35, -60)}


@pytest.mark.parametrize(
    ("heading", "cells", "field", "value"),
    [
        ("回転角(時計回り)", "12°30'", "rotation", -12.5),
        ("rotation", "10\nPiles are numbered clockwise", "rotation", 10),
        ("dz", "-40", "dz", -40),
        ("杭頭標高(m)", "-3.155", "dz", 45),
        ("design level,measured level", "102.500,102.470", "dz", -30),
        ("lean x (%),lean y (%)", "0.5,-1", "lean", (0.005, -0.01)),
        ("傾斜 北,傾斜 東", "1/200,0", "lean", (0, 0.005)),
        ("鉛直度", "1/125", "lean_any_way", 0.008),
    ],
)
def test_rotation_level_and_lean(read, heading, cells, field, value):
    assert getattr(read(f"pile,dx,dy,{heading}\nP1,35,-60,{cells}").found[0], field) == pytest.approx(value)


def test_a_level_from_another_datum_is_left_with_a_warning(read):
    survey = read("pile,dx,dy,level\nP1,35,-60,102.47")
    assert (survey.found[0].dz, [each.code for each in survey.warnings]) == (
        None,
        ["survey.warning_level_unused"],
    )


def test_map_coordinates_land_where_ifcopenshell_puts_them(save):
    file, turn = ifcopenshell.file.from_string(to_ifc(small_footing(layers=1, tie_bar=0))), math.radians(33)
    crs = file.createIfcProjectedCRS(
        "EPSG:6677", MapUnit=file.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE")
    )
    context = file.by_type("IfcGeometricRepresentationContext")[0]
    file.createIfcMapConversion(context, crs, -8700.0, -41000.0, 0.0, math.cos(turn), math.sin(turn), 0.001)
    design, built = (
        np.array(ifcopenshell.util.geolocation.auto_xyz2enh(file, x, y, 0))
        for x, y in ((-1500, 1500), (-1465, 1440))
    )
    east, north, _ = 1000 * (built - design)
    for text, options in (
        (f"杭番号,X座標,Y座標\nP1-2,{built[1]:.4f},{built[0]:.4f}", {}),
        (f"pile,design E,design N,dE,dN\nP1-2,{design[0]:.3f},{design[1]:.3f},{east},{north}", {}),
        (f"pile,dE,dN\nP1-2,{east},{north}", {"survey_axes": "x-east"}),
    ):
        found = rebarfit.check(file, survey=save(text, "survey.csv"), **options).report["cages"][1]["survey"]
        assert (found["dx_mm"], found["dy_mm"]) == pytest.approx((35, -60), abs=0.1)
    with pytest.raises(RebarfitError, match=r"33\.0° from the model's"):
        rebarfit.check(file, survey=save(text, "survey.csv"))


def test_level_and_lean_move_the_cage_once(save, tmp_path):
    path = save(small_footing(layers=1, tie_bar=0))
    survey = save(
        "pile,dx_mm,dy_mm,rotation_deg,level (m),lean_x_percent,lean_y_percent\nP1-1,35,-60,0,0.03,1.5,0",
        "survey.csv",
    )
    result = rebarfit.check(path, survey=survey)
    written = fixed(result, tmp_path)
    old, new = (
        np.array([rod.points for rod in referee.read(each) if rod.mark == "K1"][:20])
        for each in (path, written)
    )
    run = new[:, -1] - new[:, 0]
    assert run[:, :2] / run[:, 2:] == pytest.approx(np.tile([0.015, 0], (20, 1)), abs=1e-5)
    above_head = old[:, -1, 2].mean() - 100
    assert (new - old)[:, -1].mean(axis=0) == pytest.approx([35 + 0.015 * above_head, -60, -70], abs=0.5)
    statuses = {each["rule"]: each["status"] for each in result.report["checks"] if each["subject"] == "P1-1"}
    assert (statuses["pile-level"], statuses["pile-lean"]) == ("deviation", "deviation")
    again = rebarfit.check(written, survey=survey).report
    assert again["cages"][0]["head_mm"] == pytest.approx(result.report["cages"][0]["head_mm"], abs=0.5)
    assert rebarfit.check(written).report["cages"][0]["survey"] == result.report["cages"][0]["survey"]


def test_the_blank_workbook_has_a_plan_and_reads_back(save, tmp_path):
    path, blank = save(small_footing(layers=1, tie_bar=0), turn_deg=20), tmp_path / "survey.xlsx"
    rebarfit.survey_sheet(path, blank, lang="ja")
    book = openpyxl.load_workbook(blank)
    assert len(book.active._images) == 1
    book.active["B3"], book.active["C3"], book.active["G3"] = 3, -6, 10
    book.save(blank)
    report = rebarfit.check(path, survey=blank).report
    assert report["cages"][1]["survey"] == {"dx_mm": 3, "dy_mm": -6, "rotation_deg": None, "dz_mm": 10}
    assert report["survey"]["sheets"][0]["axes_are"] == "proved"

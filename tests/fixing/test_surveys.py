import csv
import io
import itertools

import numpy as np
import openpyxl
import pytest

import rebarfit
import referee
from rebarfit_samples import Bar, Member, Sample, to_ifc
from rebarfit_samples.parts import bent
from support import block, fixed, random_survey, ring, small_footing, straight, survey_text

NAMES = ["P1-1", "P1-2", "P2-1", "P2-2"]
ROWS = [("P1-1", 35.5, -60, 12), ("P2-2", -20, 0, "")]
CLEAN = survey_text(ROWS)


@pytest.fixture(scope="module")
def footing(tmp_path_factory):
    path = tmp_path_factory.mktemp("footing") / "model.ifc"
    path.write_text(to_ifc(small_footing(layers=1, tie_bar=0)))
    return path


def workbook(rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.create_sheet("測量")
    for row in rows:
        book["測量"].append(row)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ","),
        "Survey of 21 December,,,\n\n" + CLEAN.upper().replace("\nP2", "\n,,,\np2") + "\n\n",
        (
            "杭頭 "
            "測量結果\nNo,杭番号,Ｘ方向偏心量（mm）,Ｙ方向偏心量（mm）,回転角（度）,備考\n1,Ｐ１－１,３５．５,－６０,１２,良\n2,P2-2,▲20,±0,,\n"
        ).encode("cp932"),
        "pile,x_m,y_m,rotation\nP1-1,-1.4645,-1.56,12\nP2-2,1.48,1.5,\nP1-2,,,\n",
        workbook(
            [
                ["Title"],
                [],
                ["Pile", "DX (mm)", "DY (mm)", "Rotation (deg)"],
                ["P1-1", 35.5, "-60", 12],
                ["P2-2", -20, 0, None],
            ]
        ),
    ],
    ids=["bom", "utf-16", "semicolons", "title", "japanese", "coordinates", "xlsx"],
)
def test_surveys_as_saved(footing, save, content):
    cages = rebarfit.check(footing, survey=save(content, "survey.csv")).report["cages"]
    assert [each.get("survey") for each in cages] == [
        {"dx_mm": 35.5, "dy_mm": -60, "rotation_deg": 12},
        None,
        None,
        {"dx_mm": -20, "dy_mm": 0, "rotation_deg": None},
    ]
    assert [(each["offset_mm"], each["rotation_deg"]) for each in cages] == [
        (10, 0),
        (100, 180),
        (100, 180),
        (10, 180),
    ]
    assert cages[0]["head_mm"] == [-1464.5, -1560, 100]


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("P1-22,0,0,0", "did you mean 'P1-2'"),
        ("p1-1,0,0,0", "repeated from row 2"),
        ("P1-2,abc,0,0", "'abc' is not a number"),
        ("P1-2,nan,0,0", "not a number"),
        ("P1-2,5,,0", "no dy_mm"),
        ("P1-2,1,5,2,5,0", "more cells"),
        ("P1-2,9000,0,0", "check the unit"),
    ],
)
def test_a_bad_row_is_named(footing, save, cli, row, said):
    code, text = cli("check", footing, "--survey", save(f"{CLEAN}{row}\n", "survey.csv"))
    assert (code, "row 4" in text, said in text) == (2, True, True)


def test_from_blank_sheet_to_flagged_pile(footing, cli, tmp_path):
    sheet = tmp_path / "survey.csv"
    assert cli("survey-sheet", footing, "-o", sheet)[0] == 0
    rows = list(csv.reader(sheet.read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows[1:]] == NAMES
    assert rows[1][4:] == ["-1500.0", "-1500.0"]
    rows[1][1:4] = "90", "90", "0"
    sheet.write_text("\n".join(map(",".join, rows)))
    said = cli("check", footing, "--survey", sheet)[1]
    assert "deviation: Offset of the pile (P1-1): 127 mm, where at most 100 mm is allowed" in said
    assert cli("survey-sheet", footing, "-o", sheet)[0] == 2


@pytest.mark.parametrize("seed", range(3))
def test_random_surveys_are_fitted(save, tmp_path, seed):
    sample = small_footing(
        pile_pitch=(3000, 3300, 2700)[seed % 3],
        cage_bars=(20, 12, 16)[seed % 3],
        cage_radius=(433.5, 433.5, 350)[seed % 3],
    )
    path, rows = save(sample, turn_deg=31 * seed, mapped=seed % 2 == 1), random_survey(NAMES, seed)
    survey = save(survey_text(rows), "survey.csv")
    result = rebarfit.fix(path, survey=survey)
    assert (result.exit_code, result.findings) == (0, [])
    assert {each["remedy"] for each in result.report["remedies"]} <= {"thread", "beside"}
    written = fixed(result, tmp_path)
    old, new = referee.read(path), referee.read(written)
    assert not referee.overlaps(new)
    assert np.array([(rod.radius, rod.length) for rod in new if rod.mark != "S1"]) == pytest.approx(
        np.array([(rod.radius, rod.length) for rod in old if rod.mark != "S1"]), abs=0.05
    )
    cage = [
        np.array([rod.points[0, :2] @ [1, 1j] for rod in rods if rod.mark == "K1"]).reshape(4, -1)
        for rods in (old, new)
    ]
    for (_, dx, dy, turn), before, after in zip(rows, *cage, strict=True):
        assert after == pytest.approx(
            before.mean() + complex(dx, dy) + (before - before.mean()) * np.exp(1j * np.radians(turn)),
            abs=0.1,
        )
    assert not rebarfit.check(written).findings
    again = rebarfit.check(written, survey=survey).report
    assert (again["findings"], again["cages"]) == ([], result.report["cages"])


def over_a_pile(places, half_width, count=8, height=900):
    members = [
        block(1500, half_width, 2600, name="Cap", kind="IfcFooting"),
        Member("IfcPile", "P", (0, 0, -6000), 6000, radius=500),
    ]
    return Sample(
        "one",
        members,
        [
            *ring(count, 400, -5900, 2400),
            *(straight((-1400, y, height), (1400, y, height), 25.4, "F") for y in places),
        ],
    )


@pytest.mark.parametrize("seed", range(4))
def test_threading_moves_as_little_as_brute_force(save, seed):
    drawn, (row,) = np.array([-300.0, 0.0, 300.0]), random_survey(["P"], seed)
    result = rebarfit.fix(save(over_a_pile(drawn, 1000)), survey=save(survey_text([row]), "survey.csv"))
    cage = row[2] + 400 * np.sin(np.arange(8) * np.pi / 4 + np.radians(row[3]))
    tape = np.arange(-600, 601, 5.0)
    free = tape[np.abs(tape[:, None] - cage).min(axis=1) >= 12.5 + 14 + 10 + 0.5]
    rows = np.array(list(itertools.product(*(free[np.abs(free - at) < 200] for at in drawn))))
    moves = np.abs(rows[np.diff(rows).min(axis=1) >= 25.4 + 80 / 3] - drawn)
    least = min(moves.tolist(), key=lambda own: (np.count_nonzero(own), sum(own)))
    assert not result.findings
    moved = [each["distance_mm"] for each in result.report["edits"]]
    assert (len(moved), sum(moved)) == (np.count_nonzero(least), pytest.approx(sum(least)))


def test_bundling_and_cranking_are_off_until_allowed(save):
    """A cap that has room for its bars beside the cage only in pairs."""
    path, survey = (
        save(over_a_pile(np.linspace(-900, 900, 22), 1000, 32)),
        save(survey_text([("P", 0, 0, 3)]), "survey.csv"),
    )
    plain, bundled = (
        rebarfit.fix(path, survey=survey, config={"fix": {"bundle": on}, "rules": {"capacity_ratio": 0.999}})
        for on in (False, True)
    )
    assert "fix.bundle is off" in plain.findings[0]["left_because"]
    assert not bundled.findings
    assert ("bundle", "deviation") in {(each["rule"], each["status"]) for each in bundled.report["checks"]}


def test_a_crank_is_the_last_resort(save, tmp_path):
    sample = over_a_pile([0], 1000, 6)
    # Short bars either side, in the same plane, leave the mat bar nowhere to go.
    sample.bars.extend(
        straight((x, side * 14, 900), (x, side * 950, 900), 25.4, "X")
        for side in (1, -1)
        for x in (-1000, 1000)
    )
    path, survey = save(sample), save(survey_text([("P", 0, 0, 0)]), "survey.csv")
    assert rebarfit.fix(path, survey=survey).exit_code == 1
    result = rebarfit.fix(path, survey=survey, config={"fix": {"crank": True}})
    assert not result.findings
    assert {each["status"] for each in result.report["checks"] if each["rule"] == "crank-slope"} == {
        "deviation"
    }
    for before, after in zip(referee.read(path), referee.read(fixed(result, tmp_path)), strict=True):
        runs = np.diff(after.points, axis=0)
        assert after.length == pytest.approx(before.length, abs=0.1)
        assert before.mark != "K" or (np.linalg.norm(runs[:, :2], axis=1) <= runs[:, 2] / 7 + 1e-6).all()


def test_beam_bars_thread_a_column_inside_their_stirrups(save, tmp_path):
    members = [
        block(250, 250, 4000, kind="IfcColumn", name="C"),
        block(2000, 250, 600, (2250, 0, 2000), "IfcBeam", "G"),
    ]
    column = [straight((x, y, 50), (x, y, 3950), 25.4, "C") for x in (-190, 190) for y in (-190, 190)]
    beam = [straight((-210, y, z), (4200, y, z), 25.4, "G") for y in (-190, 0, 190) for z in (2060, 2540)]
    link = bent(25, (0, -210, 2040), (0, 210, 2040), (0, 210, 2560), (0, -210, 2560), (0, -210, 2040))
    result = rebarfit.fix(
        save(
            Sample(
                "frame",
                members,
                [*column, *beam, *(Bar("S", 9.53, link, (x, 0, 0)) for x in range(400, 4200, 200))],
            )
        )
    )
    assert (result.report["before"]["findings"]["tolerance"], result.findings) == (4, [])
    places = sorted(
        {round(rod.points[0, 1]) for rod in referee.read(fixed(result, tmp_path)) if rod.mark == "G"}
    )
    assert places == [-140, 0, 140]


@pytest.mark.parametrize("pitch", [250, 300])
def test_an_edge_bar_leaves_its_ties_to_other_bars(save, tmp_path, pitch):
    """The only way past the pile is outside the last top bar, where no tie can hang."""
    sizes = {"main_bar": 31.8, "tie_bar": 19.1, "layers": 1, "cage_bars": 16, "pitch": pitch}
    sample = small_footing(rows=3, pile_pitch=2250, pile_diameter=800, cage_radius=233.5, **sizes)
    rows = random_survey([member.name for member in sample.members[1:]], 0)
    result = rebarfit.fix(save(sample), survey=save(survey_text(rows), "survey.csv"))
    assert (result.exit_code, result.findings) == (0, [])
    rods = referee.read(fixed(result, tmp_path))
    for mark in ("F3", "F6"):
        assert referee.loosest_tie(rods, "S1", mark) < 28

"""Files as people send them, several files at once, and files that are broken."""

import io
import random
import re
import zipfile

import ifcopenshell
import pytest

import rebarfit
from rebarfit_samples import Bar, Sample, to_ifc
from rebarfit_samples.parts import bent
from support import block, kinds, small_footing, straight

CLASH = Sample(
    "clash",
    [block(1000, 1000, 300)],
    [
        straight((-900, 0, 100), (900, 0, 100), mark="MARK"),
        Bar("B", 20, bent(60, (0, -900, 110), (0, 900, 110), (0, 900, 250))),
    ],
)
TEXT = to_ifc(CLASH)


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{name}.ifc", content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "mark", "note"),
    [
        ("m.ifczip", zipped(m=TEXT), "MARK", None),
        ("基礎 1/配筋 図.IFC", TEXT.replace("\n", "\r\n"), "MARK", None),
        ("m.ifc", TEXT.encode("utf-8-sig"), "MARK", "byte-order mark"),
        ("m.ifc", TEXT.encode("utf-16"), "MARK", "UTF-16"),
        ("m.ifc", TEXT.replace("MARK", "表ソ主筋").encode("cp932"), "表ソ主筋", "Shift-JIS"),
        ("m.ifc", TEXT.replace("MARK", "Bügel Ø12 länge").encode("latin-1"), "Bügel Ø12 länge", "Latin-1"),
        ("m.ifc", TEXT.replace("MARK", "主筋"), "主筋", "UTF-8"),
        ("m.ifc", TEXT.replace("MARK", "\\X2\\4E3B7B4B\\X0\\"), "主筋", None),
        ("m.ifc", "ISO-10303-21;\n" + TEXT, "MARK", "doubled"),
        *(
            ("m.ifc", to_ifc(CLASH, "IFC4X3_ADD2").replace("IFC4X3_ADD2", name), "MARK", name)
            for name in ("IFC4X1", "IFC4X2", "IFC4X3", "IFC4X3_RC2")
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_files_as_sent(save, name, content, mark, note):
    path = save(content, name)
    sent, result = path.read_bytes(), rebarfit.check(path)
    assert [each["a"]["mark"] for each in result.findings] == [mark]
    assert [note in each for each in result.report["notes"]] == [True] * bool(note)
    annotated = result.write(path.parent / "out", formats=["ifc"])[0]
    assert ifcopenshell.open(str(annotated)).by_type("IfcReinforcingBar")[0].Name == mark
    assert path.read_bytes() == sent


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        (TEXT[:-400], "cut off"),
        ("pile,dx\n", "not an IFC file"),
        (bytes(range(256)) * 4, "not an IFC file"),
        (to_ifc(Sample("none", CLASH.members)), "no reinforcing bars"),
        (TEXT.replace("'IFC4'", "'IFC9'"), "IFC9"),
        (zipped(a=TEXT, b=TEXT), "holds 2"),
        (zipped(a=TEXT)[:-30], "cannot be unpacked"),
        (zipped(a=b" " * (40 << 20)), "past its limit"),
        (TEXT.replace(".MILLI.", "$"), "length unit"),
        (re.sub(r"#(\d+)=IFCLOCALPLACEMENT\(\$", r"#\1=IFCLOCALPLACEMENT(#\1", TEXT), "cycle"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 25 else "",
)
def test_bad_files_exit_2_with_the_cause(save, cli, content, cause):
    code, said = cli("check", save(content))
    assert (code, cause in said, "CLEAN" in said) == (2, True, False)


def test_a_missing_file(cli, tmp_path):
    assert cli("check", tmp_path / "none.ifc") == (2, f"rebarfit: {tmp_path / 'none.ifc'}: no such file\n")


def test_one_unread_bar_does_not_hide_the_rest(save, cli, tmp_path):
    text = to_ifc(Sample("three", [], [*CLASH.bars, straight((0, 0, 900), (500, 0, 900))]), "IFC2X3")
    point = re.findall(r"IFCPOLYLINE\(\(#(\d+)", text)[-1]
    path = save(re.sub(rf"#{point}=.*\n", "", text))
    code, said = cli("check", path, "--out", tmp_path / "out", "--formats", "ifc,json")
    guid = re.findall(r"IFCREINFORCINGBAR\('(.{22})", text)[-1]
    assert code == 2
    assert all(
        words in said for words in (guid, f"#{point}, which is not in the file", "1 bar clash", "INCOMPLETE")
    )
    assert [each.name for each in (tmp_path / "out").iterdir()] == ["report.json"]


def mutated(text, rng):
    lines = text.splitlines()
    k = rng.randrange(7, len(lines) - 2)
    line, at = lines[k], rng.randrange(len(lines[k]))
    lines[k] = rng.choice(
        [
            "",
            line[:at],
            line[:at] + line[at + 1 :],
            line[:at] + rng.choice("(),'#$*;=.E-\\") + line[at:],
            re.sub(r"(?<=[(,])#\d+", lambda _: f"#{rng.randrange(1, len(lines))}", line, count=1),
            re.sub(
                r"(?<=[(,])(#\d+|[\d.-]+)",
                lambda _: rng.choice(["$", "1.E308", "()", "'x'", "0.", "-1"]),
                line,
                count=rng.choice([1, 2]),
            ),
        ]
    )
    return "\n".join(lines), lines[k]


@pytest.mark.parametrize("seed", range(4))
def test_mutations_give_no_traceback_and_no_false_clean(save, seed):
    rng, text = random.Random(seed), to_ifc(CLASH, ("IFC4", "IFC2X3")[seed % 2], mapped=seed > 1)
    for _ in range(150):
        content, line = mutated(text, rng)
        try:
            result = rebarfit.check(save(content))
        except rebarfit.RebarfitError:
            continue
        if result.exit_code == 0:
            # Clean is right only if a record still parses and now puts the two bars elsewhere.
            assert result.report["summary"]["bars"] == 2, line
            assert re.search(
                "POINT|PLACEMENT|SWEPTDISK|POLYLINE|OPERATOR|MAP|UNIT|REPRESENTATION|SHAPE|REINFORCINGBAR",
                line,
            ), line


def with_map(text, east, north, turn=(1.0, 0.0)):
    file = ifcopenshell.file.from_string(text)
    crs = file.createIfcProjectedCRS(
        "EPSG:6677", MapUnit=file.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE")
    )
    file.createIfcMapConversion(
        file.by_type("IfcGeometricRepresentationContext")[0], crs, east, north, 0.0, *turn
    )
    return file.to_string()


def test_piles_and_footing_from_two_firms(save, tmp_path):
    whole = small_footing()
    piles = Sample("same", whole.members[1:], [bar for bar in whole.bars if bar.mark == "K1"])
    footing = Sample("same", whole.members[:1], [bar for bar in whole.bars if bar.mark != "K1"])
    first = save(with_map(to_ifc(footing), -8700.0, -41000.0), "footing.ifc")
    second = save(
        with_map(to_ifc(piles, "IFC4X3_ADD2", "m", -90, (0, 50_000, 0)), -8650.0, -41000.0, (0.0, 1.0)),
        "piles.ifc",
    )
    assert kinds(rebarfit.check([first, second])) == kinds(rebarfit.check(save(whole)))
    written = rebarfit.fix([second, first]).write(tmp_path / "out", formats=["ifc"])
    assert [each.name for each in written] == ["piles.fixed.ifc", "footing.fixed.ifc"]
    assert not rebarfit.check(written[::-1]).findings


def test_one_global_id_in_two_files_is_two_bars(save):
    paths = [
        save(Sample("same", [], [bar]), f"{k}.ifc")
        for k, bar in enumerate([straight((-900, 0, 0), (900, 0, 0)), straight((0, -900, 5), (0, 900, 5))])
    ]
    (finding,) = rebarfit.check(paths).findings
    assert finding["a"]["guid"] == finding["b"]["guid"]
    assert (finding["a"]["file"], finding["b"]["file"]) == ("0.ifc", "1.ifc")


def test_files_far_apart_give_a_warning(save):
    assert (
        "does not overlap"
        in rebarfit.check([save(CLASH, "a.ifc"), save(CLASH, "b.ifc", origin=(1e6, 0, 0))]).summary()
    )


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("[clash]\noverlap = 1", "clash.overlap; did you mean clash.overlap_mm"),
        ("pile_offset_mm = 50", "tolerance.pile_offset_mm"),
        ("[tolerance]\npile_offset_mm = -1", "tolerance.pile_offset_mm"),
        ("[tolerance]\nsurvey_mm = nan", "tolerance.survey_mm"),
        ("[tolerance]\nbar_mm = true", "tolerance.bar_mm"),
        ("[clash]\nribs = 'yes'", "clash.ribs"),
        ("[rules]\nset = 'bs'", "rules.set"),
        ("[clash]\noverlap_mm = 2,5", "overlap_mm"),
    ],
)
def test_a_bad_config_names_the_key(save, cli, text, named):
    code, said = cli("check", save(TEXT), "--config", save(text, "rebarfit.toml"))
    assert (code, named in said) == (2, True)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp932"])
def test_a_config_from_notepad(save, cli, encoding):
    config = save("# 許容値\r\n[clash]\r\noverlap_mm = 15\r\n".encode(encoding), "rebarfit.toml")
    assert cli("check", save(TEXT), "--config", config)[0] == 0


def test_an_element_without_its_last_attribute_is_read(save):
    """Tekla writes IfcPile so."""
    text, count = re.subn(r"(IFCSLAB\(.*),[^,]*\);", r"\1);", TEXT)
    report = rebarfit.check(save(text)).report
    assert count == 1
    assert not report["notes"]
    assert not report["checks"]


def test_an_unread_member_is_listed_as_not_checked(save):
    text = re.sub(r".*IFCRECTANGLEPROFILEDEF.*\n|.*IFCARBITRARYCLOSEDPROFILEDEF.*\n", "", TEXT)
    result = rebarfit.check(save(text))
    (check,) = [each for each in result.report["checks"] if each["rule"] == "unread-member"]
    assert (check["status"], check["subject"].split()[0]) == ("not_checked", "Slab")
    assert "1 member is unread" in result.summary()

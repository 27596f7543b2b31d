"""The rules hold their own English. The catalogue repeats it letter for letter, to translate it."""

import random
import re
from contextlib import suppress

import pytest

from rebarfit.inputs.rule_words import description_of, formula_of, source_words
from rebarfit.messages import catalogue, restated, speaking
from rebarfit_rules.calculation import RuleInputError
from rebarfit_rules.catalogue import all_rules

SIZES = {
    "mm": [13, 25, 300, 900, 3000],
    "mm2": [3000],
    "mpa": [30, 300, 25000],
    "kn": [10, 2000],
    "knm": [500],
    "rad": [0.01, 0.02, 0.03],
}
CREEP = "diameter_mm=1500 wall_mm=30 axial_kn=42802.6 moment_knm=5386.1 modular_ratio=5 creep=1.1"


def in_japanese(text):
    with speaking("ja"):
        return restated(text)


def calculations(rule):
    rng = random.Random(rule.name)
    for _ in range(4 if "skeleton" in rule.name else 40):
        values = {
            key: rng.choice(each.choices or SIZES.get(key.rpartition("_")[2], [0.01, 0.3, 1.0]))
            for key, each in rule.inputs.items()
            if each.default is None or each.choices
        }
        with suppress(RuleInputError):
            yield rule.run(values)


def test_the_descriptions_are_the_docstrings():
    own = {name.replace("-", "_"): rule.description for name, rule in all_rules().items()}
    assert catalogue("rule_descriptions") == own


@pytest.mark.parametrize("name", all_rules())
def test_a_rule_keeps_its_english_and_has_none_in_japanese(name):
    rule = all_rules()[name]
    assert (description_of(rule), source_words(rule.source)) == (rule.description, rule.source)
    assert not re.search(r"\b(?!rebarfit)[a-z]{2,}", in_japanese(source_words(rule.source)))
    for made in calculations(rule):
        assert formula_of(made) == made.lines
        for line in formula_of(made):
            # All but two symbols are short, and the key of a result is in brackets.
            shown = re.sub(r"dslab|a, crushing|\[\w+]", "", in_japanese(line))
            assert not re.search(r"\b[a-z]{5,}|[a-z]{2} [a-z]{2}", shown), line


@pytest.mark.parametrize(
    ("strength", "code", "line", "status"), [(200, 1, "満足しない", "不合格"), (400, 0, "満足する", "合格")]
)
def test_a_verdict_is_the_same_in_japanese(cli, strength, code, line, status):
    exit_code, said = cli("rule", "cft-creep", *CREEP.split(), f"fy_mpa={strength}", "--lang", "ja")
    assert (exit_code, f"≤ {strength} {line}\n" in said, f"判定: {status}\n" in said) == (code, True, True)


def test_the_json_of_a_rule_is_the_same_in_both_languages(cli, tmp_path):
    values = ["hole_mm=60", "plate_mm=40", "bar_mm=22", "fc_mpa=49.2", "fu_mpa=711"]
    for lang in ("en", "ja"):
        cli("rule", "pbl", *values, "--json", tmp_path / f"{lang}.json", "--lang", lang)
    assert "is above 16" in (tmp_path / "ja.json").read_text()
    assert (tmp_path / "ja.json").read_text() == (tmp_path / "en.json").read_text()


@pytest.mark.filterwarnings("error:Glyph")
def test_a_plot_has_the_letters_of_its_japanese_labels(cli, tmp_path):
    values = ["hole_mm=60", "plate_mm=12", "bar_mm=13", "shear_kn=200", "slip_mm=1"]
    code, _ = cli("rule", "pbl-slip", *values, "--plot", tmp_path / "slip.png", "--lang", "ja")
    assert (code, (tmp_path / "slip.png").read_bytes()[:4]) == (0, b"\x89PNG")

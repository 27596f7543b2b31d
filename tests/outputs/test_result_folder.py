"""A folder of results holds one whole run, whatever happens, and nothing in it is ever lost."""

import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import rebarfit
from rebarfit_samples import to_ifc
from support import small_footing

QUICK = ["ifc", "json", "csv"]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("footing") / "model.ifc"
    path.write_text(to_ifc(small_footing(layers=1, tie_bar=0)))
    return path


@pytest.fixture
def out(model, tmp_path):
    rebarfit.fix(model).write(tmp_path / "out", formats=QUICK)
    return tmp_path / "out"


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_earlier_results_are_moved_aside(model, out, cli):
    before = files(out)
    (out / "notes.txt").write_text("mine")
    text = cli("check", model, "--out", out, "--formats", "json")[1]
    (aside,) = (out / "earlier").iterdir()
    assert (files(out).keys(), files(aside)) == ({"report.json", "notes.txt"}, before)
    assert str(aside) in text


def test_inputs_and_a_runs_own_files_stay(out):
    result = rebarfit.check(out / "fixed.ifc", baseline=out / "report.json")
    result.write(out, formats=["junit"])
    result.write(out, formats=["csv"])
    assert files(out).keys() == {"fixed.ifc", "report.json", "junit.xml", "schedule.csv"}
    assert result.warnings == []


@pytest.mark.parametrize("failing", [0, 2, 6, 8])
def test_a_file_that_cannot_be_moved_leaves_the_old_set(model, out, monkeypatch, failing):
    """Windows refuses to rename a file that another program has open."""
    before, result, replace, calls = files(out), rebarfit.check(model), os.replace, iter(range(100))

    def refusing(source, target):
        if next(calls) == failing:
            raise PermissionError(13, "in use")
        replace(source, target)

    monkeypatch.setattr(os, "replace", refusing)
    with pytest.raises(rebarfit.RebarfitError, match="open in another program"):
        result.write(out, formats=[*QUICK, "junit"])
    assert (files(out), (out / "earlier").exists()) == (before, False)


def test_runs_at_the_same_time_do_not_mix(model, tmp_path):
    results = [rebarfit.fix(model) if k % 2 else rebarfit.check(model) for k in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda result: result.write(tmp_path, formats=["ifc", "json"]), results))
    folders = [tmp_path, *(tmp_path / "earlier").iterdir()]
    assert len(folders) == 4
    for own in map(files, folders):
        name = {"fix": "fixed.ifc", "check": "annotated.ifc"}[json.loads(own["report.json"])["command"]]
        assert own.keys() == {"report.json", name}


@pytest.mark.parametrize("moment", ["the lock is free", "an old result is seen"])
def test_another_run_may_move_the_files_aside_at_any_moment(model, out, monkeypatch, moment):
    ours, rivals = rebarfit.fix(model), [rebarfit.check(model)]
    owner, name = (os, "close") if moment == "the lock is free" else (Path, "stat")
    real = getattr(owner, name)

    def interrupted(subject, **options):
        result = real(subject, **options)
        if rivals and (name == "close" or subject.name == "fixed.ifc"):
            rivals.pop().write(out, formats=["ifc", "json"])
        return result

    monkeypatch.setattr(owner, name, interrupted)
    ours.write(out, formats=["ifc", "json"])
    assert (rivals, len(list((out / "earlier").iterdir()))) == ([], 2)


STOPPED = """
import os, signal, sys
from rebarfit import cli
from rebarfit.outputs import safe_writing
owner, name = (os, "replace") if sys.argv.pop(1) == "moving" else (safe_writing.Outputs, "add")
real = getattr(owner, name)
def stopping(*arguments):
    real(*arguments)
    signal.raise_signal(signal.SIGTERM)
setattr(owner, name, stopping)
cli.run()
"""


SWALLOWED = """
import signal
from rebarfit import api, cli
signal.signal(signal.SIGINT, signal.default_int_handler)
real = api.open_document
def careless(*arguments):
    try:
        signal.raise_signal(signal.SIGINT)
    except BaseException:
        {then}
    return real(*arguments)
api.open_document = careless
cli.run()
"""


@pytest.mark.parametrize("then", ["pass", "raise SystemError"])
def test_an_interrupt_that_a_library_hides_still_stops_the_run(model, tmp_path, then):
    command = [sys.executable, "-c", SWALLOWED.format(then=then), "check", model, "--out", tmp_path / "new"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and "rebarfit: interrupted" in done.stderr
    assert not (tmp_path / "new").exists()


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="Windows ends a process with no signal")
@pytest.mark.parametrize("moment", ["writing", "moving"])
def test_sigterm_leaves_one_whole_set(model, out, moment):
    before = files(out)
    command = [sys.executable, "-c", STOPPED, moment, "check", model, "--out", out, "--formats", "ifc,json"]
    assert subprocess.run(command, capture_output=True, cwd=Path(model).parent).returncode == 2
    if moment == "writing":
        assert files(out) == before
    else:
        assert files(out).keys() == {"annotated.ifc", "report.json"}
        assert files(next((out / "earlier").iterdir())) == before

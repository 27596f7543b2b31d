"""The command may share its work with a copy of itself. That must change nothing but the time."""

import json
import subprocess
import sys

import pytest

import rebarfit
from rebarfit_samples import Sample
from support import small_footing

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux gets a second process")


def test_the_command_gives_what_one_process_gives(save, tmp_path):
    whole = Sample("Unlike footings")
    for k, x in enumerate((0, 30_000, 60_000)):
        own = small_footing(cage_radius=400 + 9 * k).repeated([(x, 0, 0)])
        whole.members.extend(own.members)
        whole.bars.extend(own.bars)
    path, one, two = save(whole), tmp_path / "one", tmp_path / "two"
    alone = rebarfit.fix(path)
    alone.write(one, formats=["ifc", "json", "csv"])
    command = [sys.executable, "-m", "rebarfit", "fix", path, "--out", two, "--formats", "ifc,json,csv"]
    assert subprocess.run(command, capture_output=True).returncode == alone.exit_code
    reports = [json.loads((each / "report.json").read_text("utf-8")) for each in (one, two)]
    assert reports[0]["edits"]
    for key in ("summary", "edits", "findings", "checks", "remedies"):
        assert reports[0][key] == reports[1][key]
    for name in ("fixed.ifc", "schedule.csv"):
        assert (one / name).read_bytes() == (two / name).read_bytes()


def test_cover_is_the_same_when_it_is_sought_beside_recognising(save, tmp_path):
    sample = small_footing()
    path = save(sample.repeated([(30_000 * k, 0, 0) for k in range(6_000 // len(sample.bars) + 1)]))
    config = save("[rules]\ncover_mm = 160\n", "rebarfit.toml")
    command = [
        sys.executable,
        "-m",
        "rebarfit",
        "check",
        path,
        "--config",
        config,
        "--json",
        tmp_path / "r.json",
    ]
    subprocess.run(command, capture_output=True)
    report = json.loads((tmp_path / "r.json").read_text("utf-8"))
    assert report["summary"]["findings"]["cover"] > 100
    assert report["findings"] == rebarfit.check(path, config=config).findings


SCRIPT = """
import os, time
from rebarfit import cores
from rebarfit.progress import Progress

first = os.getpid()
def piece(k):
    if os.getpid() != first:
        {in_the_copy}
    time.sleep(0.02)
    return k * k

cores.allow_a_second_process()
print(cores.share_out([lambda k=k: piece(k) for k in range(12)], Progress(), ""))
with cores.meanwhile(lambda: piece(12)) as result:
    print(result())
"""


@pytest.mark.parametrize("in_the_copy", ["pass", "raise MemoryError", "os.kill(os.getpid(), 9)"])
def test_no_piece_is_lost_with_the_copy(in_the_copy):
    script = SCRIPT.format(in_the_copy=in_the_copy)
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (f"{[k * k for k in range(12)]}\n144\n", "")

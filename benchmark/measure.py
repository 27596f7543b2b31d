"""Time and peak memory of a whole process."""

import re
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple


class Run(NamedTuple):
    seconds: float
    mebibytes: float
    code: int
    output: str

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.mebibytes:,.0f} MiB"


# A child starts with its parent's peak memory, so it is launched from a small process.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:]).pid, 0)
print("\\n", time.perf_counter() - start, usage.ru_maxrss / 1024, os.waitstatus_to_exitcode(status))
"""


def measure(*command: object, repeats: int = 1) -> Run:
    """The median run by time. Linux only, since it reads the kernel's own figure for memory."""
    runs = []
    for _ in range(repeats):
        done = subprocess.run(
            [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)],
            capture_output=True,
            text=True,
            check=True,
        )
        output, _, last = done.stdout.rstrip().rpartition("\n")
        seconds, mebibytes, code = last.split()
        runs.append(Run(float(seconds), float(mebibytes), int(code), output + done.stderr))
    return median(runs)


def median(runs: Sequence[Run]) -> Run:
    return sorted(runs)[len(runs) // 2]


def joint_memory(*command: object) -> float:
    """The peak MiB of a process and its children together. A page that they share counts once.

    Reading that slows them, so it is a run of its own.
    """
    peak = 0
    with subprocess.Popen([*map(str, command)], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            with suppress(OSError):
                children = Path(f"/proc/{run.pid}/task/{run.pid}/children").read_text().split()
                texts = (Path(f"/proc/{each}/smaps_rollup").read_text() for each in (run.pid, *children))
                peak = max(
                    peak, sum(int(kib) for text in texts for kib in re.findall(r"\nPss: +(\d+)", text))
                )
            time.sleep(0.05)
    return peak / 1024


def rebarfit(*arguments: object, repeats: int = 1) -> Run:
    run = measure(sys.executable, "-m", "rebarfit", *arguments, repeats=repeats)
    if run.code not in (0, 1):
        raise SystemExit(f"rebarfit {arguments} failed:\n{run.output}")
    return run


def table(header: list[str], rows: list[list[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()

"""Time and peak memory of a whole process."""

import subprocess
import sys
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
    return sorted(runs)[len(runs) // 2]


def rebarfit(*arguments: object, repeats: int = 1) -> Run:
    run = measure(sys.executable, "-m", "rebarfit", *arguments, repeats=repeats)
    if run.code not in (0, 1):
        raise SystemExit(f"rebarfit {arguments} failed:\n{run.output}")
    return run


def table(header: list[str], rows: list[list[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()

"""Runs command lines in one process: many_commands.py JOBS.json. It prints their exit codes last."""

import json
import sys
from pathlib import Path

from rebarfit.cli import main

codes = [main(job) for job in json.loads(Path(sys.argv[1]).read_text("utf-8"))]
print(json.dumps(codes))

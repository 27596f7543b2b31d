"""The analysis's packages in a host, whose zip does not hold them. `hosting` is its public face."""

import importlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from .errors import Cancelled, RebarfitError
from .host_language import say
from .progress import Callback

# The report page draws the analysis with matplotlib, which a host may lack too.
_ANALYSIS_PACKAGES = {"numba": "numba>=0.59", "matplotlib": "matplotlib>=3.6"}


@dataclass(frozen=True)
class AnalysisFolder:
    """A folder of the plugin's own, for the analysis's packages, compiled code and finished runs."""

    path: Path

    @property
    def runs(self) -> Path:
        return self.path / "runs"

    @property
    def _packages(self) -> Path:
        import numpy

        # Packages chosen for one Python and numpy may not load in the host's next version.
        return self.path / f"py{sys.version_info.major}.{sys.version_info.minor}-numpy{numpy.__version__}"

    def missing(self) -> list[str]:
        """The packages that `install` would fetch. Those that it has fetched become importable."""
        # Last on the path, so that the host's own libraries win.
        sys.path.extend(each for each in map(str, sorted(self._packages.glob("*"))) if each not in sys.path)
        importlib.invalidate_caches()
        return [name for name in _ANALYSIS_PACKAGES if find_spec(name) is None]

    def require(self) -> None:
        """Make ready for an analysis, or raise a `RebarfitError` that says what to press."""
        if missing := self.missing():
            raise RebarfitError(say("hosts.needs_packages", packages=", ".join(missing)))
        # numba would write beside the solver's source, which may be read-only.
        os.environ.setdefault("NUMBA_CACHE_DIR", str(self.path / "compiled"))

    def install(self, python: str, progress: Callback | None = None) -> str:
        """Fetch the missing packages with the host's `python` and its pip. Returns what to tell the user."""
        import numpy

        if missing := self.missing():
            names, target = ", ".join(missing), self._packages / "-".join(missing)
            # The pin makes pip choose versions that work with the host's numpy. Its copy is dropped.
            wanted = [*(_ANALYSIS_PACKAGES[name] for name in missing), f"numpy=={numpy.__version__}"]
            try:
                self._packages.mkdir(parents=True, exist_ok=True)
                with tempfile.TemporaryDirectory(dir=self.path, ignore_cleanup_errors=True) as scratch:
                    staged = _pip(python, wanted, Path(scratch), progress, names)
                    for own in filter(Path.is_dir, list(staged.glob("numpy*"))):
                        shutil.rmtree(own)
                    shutil.rmtree(target, ignore_errors=True)
                    staged.rename(target)
            except OSError as error:
                raise RebarfitError(say("hosts.not_installed", packages=names, cause=str(error))) from None
        self.require()
        return say("hosts.installed")


def _pip(python: str, wanted: list[str], scratch: Path, progress: Callback | None, names: str) -> Path:
    """Returns the folder in `scratch` that holds the packages."""
    staged, log = scratch / "new", scratch / "pip.log"
    options = ["--quiet", "--no-input", "--no-user", "--disable-pip-version-check", "--only-binary=:all:"]
    with log.open("wb") as errors:
        process = subprocess.Popen(
            [python, "-m", "pip", "install", *options, "--target", str(staged), *wanted],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=errors,
            # A pip that is stopped leaves its downloads behind, so they go where they are cleared.
            env=os.environ | {"TMPDIR": str(scratch)},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    try:
        while process.poll() is None:
            if progress and progress(say("hosts.installing", packages=names), 0.0) is False:
                raise Cancelled(say("hosts.cancelled"))
            time.sleep(0.1)
    finally:
        process.kill()
        process.wait()
    if process.returncode:
        last = log.read_text("utf-8", "replace").strip().splitlines()[-2:]
        cause = " ".join(last)[-300:] or f"pip: {process.returncode}"
        raise RebarfitError(say("hosts.not_installed", packages=names, cause=cause))
    return staged

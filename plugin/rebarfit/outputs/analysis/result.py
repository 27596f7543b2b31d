"""What `analyse` returns."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ...language import errors_in
from ...messages import all_restated, say, speaking
from ..result_folder import ANALYSIS_FILES, ResultFolder

if TYPE_CHECKING:
    from ...simulate.running import Analysed


class Analysis:
    """The outcome of `analyse`. Nothing is written until you ask."""

    def __init__(self, analysed: "Analysed", inputs: list[Path]) -> None:
        from .record import analysis_record

        self._runs, self._inputs, self._record = analysed.runs, inputs, analysis_record(analysed)
        #: The language of `summary`, of `warnings` and of the page.
        self.lang = analysed.limits.config.output.lang
        #: What `write` had to move aside.
        self.warnings: list[str] = []

    @property
    def report(self) -> dict[str, Any]:
        """The content of analysis.json."""
        return cast(dict[str, Any], self._record)

    @property
    def exit_code(self) -> int:
        """0 if every run found a capacity, and 2 if not."""
        return 0 if all(each["status"] == "done" for each in self._record["results"]) else 2

    def summary(self) -> str:
        """The text that the command line prints."""
        from .words import summary_text

        with speaking(self.lang):
            return summary_text(all_restated(self._record))

    def write(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write analysis.json, analysis.html and analysis.vtu, all or none. They show the weakest run."""
        from .page import page_html
        from .vtk import vtu_bytes

        place, weakest = Path(folder), min(self._runs, key=lambda run: run.judgement.load)
        with errors_in(self.lang), ResultFolder(place, self._inputs, [], (), ANALYSIS_FILES) as outputs:
            outputs.add(place / "analysis.json", json.dumps(self._record, allow_nan=False) + "\n")
            with speaking(self.lang):
                outputs.add(place / "analysis.html", page_html(all_restated(self._record), weakest))
            outputs.add(place / "analysis.vtu", vtu_bytes(weakest))
        with speaking(self.lang):
            self.warnings = [say("result.moved_aside", folder=str(outputs.aside))] if outputs.aside else []
        return outputs.paths

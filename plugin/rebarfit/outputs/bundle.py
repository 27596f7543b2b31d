"""The files that `--out` writes. Each library is loaded only for the file that needs it."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import cached_property

import numpy as np

from ..messages import speaking
from ..pipeline.outcome import Outcome
from .drawings.background import Rendering
from .drawings.sheet import Sheet
from .report.json_text import json_text
from .report.records import Report
from .schedules.documents import Schedule
from .schedules.totals import changes
from .spreadsheets import csv_bytes

File = tuple[str, str, Callable[[], bytes | str]]


class Bundle:
    """`stored` is the report for programs, in English. `report` is the same in the user's language."""

    def __init__(self, outcome: Outcome, stored: Report, report: Report) -> None:
        self.outcome, self.stored, self.report, self.notes = outcome, stored, report, list[str]()
        self.project = outcome.read.sources[0].project or outcome.read.sources[0].name

    @cached_property
    def shop(self) -> list[list[object]]:
        outcome = self.outcome
        reshaped = [edit.bar for edit in outcome.edits if edit.action == "reshape"]
        structure = outcome.after.structure
        return changes(
            outcome.read,
            structure.model,
            outcome.was,
            reshaped,
            structure.host,
            structure.limits.config.schedule,
        )

    @cached_property
    def schedule(self) -> Schedule:
        structure = self.outcome.after.structure
        made = Schedule.of(structure.model, structure.host, structure.limits.config.schedule, self.shop)
        self.notes += made.warnings()
        return made

    @cached_property
    def setting_out(self) -> tuple[list[Sheet], list[list[object]]]:
        from ..structure.corner_bars import CornerBars
        from .drawings.corners import corner_sheets
        from .drawings.mat_plan import mat_plans
        from .drawings.mats import mat_sheets
        from .drawings.places import HEADER, corner_places, mat_places

        sheets, table, after = [], [HEADER], self.outcome.after
        for plan in mat_plans(self.outcome):
            sheets += mat_sheets(plan, self.project)
            table += mat_places(plan)
        for corner in after.structure.joints.corners:
            bars = CornerBars.of(after.model, corner)
            if np.any(self.outcome.was[bars.ids[bars.added]] < 0):
                sheets += corner_sheets(after.model, bars, self.project)
                table += corner_places(after.model, bars)
        return sheets, table

    def _page(self) -> str:
        from .page import page_html

        return page_html(self.outcome, self.report, self.shop)

    def _topics(self) -> bytes:
        from .bcf import bcf_bytes

        return bcf_bytes(self.outcome.after, self.report)

    def _junit(self) -> bytes:
        from .junit import junit_xml

        # A CI server follows a test by its name, so that must not change with the language.
        with speaking("en"):
            return junit_xml(self.stored)

    def _schedule(self, extension: str) -> Callable[[], bytes]:
        def render() -> bytes:
            content, notes = self.schedule.render(extension)
            self.notes += notes
            return content

        return render

    def files(self, formats: tuple[str, ...], cleanup: ExitStack) -> Iterator[File]:
        """Each file but the IFC: its name, its format, and how to make it."""
        every: list[File] = [
            ("report.json", "json", lambda: json_text(self.stored)),
            ("report.html", "html", self._page),
            ("findings.bcf", "bcf", self._topics),
            ("junit.xml", "junit", self._junit),
            *(
                (f"schedule.{kind}", kind, self._schedule(f".{kind}"))
                for kind in ("csv", "xlsx", "pdf", "abs")
            ),
        ]
        if self.outcome.after.model.fittings:
            every.append(("schedule-fittings.csv", "csv", lambda: csv_bytes(self.schedule.fittings)))
        if self.outcome.fixed:
            every.append(("schedule-changes.csv", "csv", lambda: csv_bytes(self.shop)))
        if self.outcome.edits and {"pdf", "dxf", "csv"} & set(formats) and self.setting_out[0]:
            drawn = Rendering(self.setting_out[0], [kind for kind in ("pdf", "dxf") if kind in formats])
            cleanup.callback(drawn.close)
            every += [
                ("setting-out.pdf", "pdf", lambda: drawn.result("pdf")),
                ("setting-out.dxf", "dxf", lambda: drawn.result("dxf")),
                ("setting-out.csv", "csv", lambda: csv_bytes(self.setting_out[1])),
            ]
        return (each for each in every if each[1] in formats)

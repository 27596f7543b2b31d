"""The task panel."""

from collections.abc import Callable
from typing import Any

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from rebarfit import RebarfitError, hosting
from rebarfit.hosting import say

from .legend import Legend
from .session import Session, Task

_COLOURS = {"fail": "#c92a2a", "deviation": "#b35c00"}


class Panel:
    def __init__(self, session: Session) -> None:
        self.session, self.job = session, hosting.Job(lambda progress: None).run()
        self.form = [QtGui.QWidget(windowTitle=title) for title in ("rebarfit", say("hosts.settings"))]
        self.timer = QtCore.QTimer(interval=100)
        self.timer.timeout.connect(self._poll)
        column = QtGui.QVBoxLayout(self.form[0])
        column.addLayout(top := QtGui.QFormLayout())
        self.file = self._path(
            top, say("hosts.ifc_file"), "", say("hosts.ifc_file_hint"), say("hosts.ifc_files")
        )
        QtGui.QVBoxLayout(self.form[1]).addLayout(self._settings())
        self.buttons = {
            "check": lambda: self.examine(False),
            "fix": lambda: self.examine(True),
            "schedule": self.schedule,
            "open_report": self.open_report,
        }
        self.actions = self._row(
            column, {say(f"hosts.{name}"): action for name, action in self.buttons.items()}
        )
        self.buttons["blank_survey"] = self.blank_survey
        self.actions += self._row(self.form[1].layout(), {say("hosts.blank_survey"): self.blank_survey})
        self.buttons["analyse"] = self.analyse
        self.actions += self._row(
            column, {say("hosts.analyse"): self.analyse, say("hosts.install"): self._install}
        )
        self.analysis, self.install = self.actions[-2:]
        self.analysis.setToolTip(say("hosts.analyse_tip"))
        self.install.setToolTip(say("hosts.install_tip"))
        self.install.hide()
        self.progress = QtGui.QProgressBar(maximum=100, visible=False)
        column.addWidget(self.progress)
        (self.cancel,) = self._row(column, {say("hosts.cancel"): lambda: self.job.cancel()})
        self.message = QtGui.QLabel(wordWrap=True, textFormat=QtCore.Qt.PlainText)
        self.review = QtGui.QListWidget(wordWrap=True)
        self.review.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
        column.addWidget(self.message)
        column.addWidget(self.review)
        self.apply, self.discard = self._row(
            column,
            {
                say("hosts.apply"): lambda: self._start(self.session.applying),
                say("hosts.discard"): self.session.discard,
            },
        )
        self.legend = Legend(session)
        column.addWidget(self.legend)
        self.filter = QtGui.QLineEdit(placeholderText=say("hosts.filter_hint"))
        self.tree = QtGui.QTreeWidget(headerHidden=True, minimumHeight=170)
        self.filter.textChanged.connect(self._list_findings)
        self.tree.currentItemChanged.connect(self._go_to)
        column.addWidget(self.filter)
        column.addWidget(self.tree)
        session.on_change = self.refresh
        self.refresh()

    def _settings(self) -> Any:
        form, settings = QtGui.QFormLayout(), self.session.settings
        self.tolerances = {}
        for key, (_, default, most) in hosting.TOLERANCES.items():
            self.tolerances[key] = box = QtGui.QDoubleSpinBox(
                maximum=most, decimals=3 if most < 1 else 0, singleStep=0.001 if most < 1 else 5
            )
            box.setValue(settings.tolerances.get(key, default))
            form.addRow(hosting.tolerance_label(key), box)
        self.rule_set, self.corners = QtGui.QComboBox(), QtGui.QComboBox()
        self.rule_set.addItems(hosting.RULE_SETS)
        self.rule_set.setCurrentText(settings.rule_set)
        form.addRow(say("hosts.rule_set"), self.rule_set)
        self.corners.addItem(say("hosts.check_only"), "")
        for layout in hosting.LAYOUTS:
            self.corners.addItem(say(f"terms.remedy_{layout.replace('-', '_')}"), layout)
        self.corners.setCurrentIndex(max(self.corners.findData(settings.corners), 0))
        form.addRow(say("hosts.corners"), self.corners)
        self.survey = self._path(
            form, say("hosts.survey"), settings.survey, say("hosts.survey_hint"), say("hosts.survey_files")
        )
        self.survey_sheet = QtGui.QLineEdit(settings.survey_sheet, toolTip=say("hosts.survey_sheet_tip"))
        form.addRow(say("hosts.survey_sheet"), self.survey_sheet)
        units = {unit: unit for unit in hosting.SURVEY_UNITS}
        axes = {name: say(f"hosts.axes_{name.replace('-', '_')}") for name in hosting.SURVEY_AXES}
        self.survey_unit = self._choice(form, say("hosts.survey_unit"), units, settings.survey_unit)
        self.survey_axes = self._choice(form, say("hosts.survey_axes"), axes, settings.survey_axes)
        self.config = self._path(
            form, say("hosts.config"), settings.config_file, "rebarfit.toml", say("hosts.config_files")
        )
        self.cell = QtGui.QSpinBox(maximum=10_000, singleStep=10, toolTip=say("hosts.cell_tip"))
        self.seeds = QtGui.QSpinBox(minimum=1, maximum=100, toolTip=say("hosts.seeds_tip"))
        self.cell.setValue(round(settings.cell_mm))
        self.seeds.setValue(settings.seeds)
        form.addRow(say("hosts.cell"), self.cell)
        form.addRow(say("hosts.seeds"), self.seeds)
        return form

    def _choice(self, form: Any, label: str, choices: dict[str, str], value: str) -> Any:
        box = QtGui.QComboBox()
        for name, text in ({"": say("hosts.from_the_file")} | choices).items():
            box.addItem(text, name)
        box.setCurrentIndex(max(box.findData(value), 0))
        form.addRow(label, box)
        return box

    def _path(self, form: Any, label: str, value: str, hint: str, kinds: str) -> Any:
        row, field, browse = (
            QtGui.QHBoxLayout(),
            QtGui.QLineEdit(value, placeholderText=hint),
            QtGui.QToolButton(text="…"),
        )
        browse.clicked.connect(
            lambda: field.setText(
                QtGui.QFileDialog.getOpenFileName(self.form[0], label, field.text(), kinds)[0] or field.text()
            )
        )
        row.addWidget(field)
        row.addWidget(browse)
        form.addRow(label, row)
        return field

    def _row(self, column: Any, actions: dict[str, Callable[[], Any]]) -> list[Any]:
        row, buttons = QtGui.QHBoxLayout(), [QtGui.QPushButton(text) for text in actions]
        for button, action in zip(buttons, actions.values(), strict=True):
            button.clicked.connect(lambda checked=False, action=action: action())
            row.addWidget(button)
        column.addLayout(row)
        return buttons

    def _take_settings(self) -> None:
        corners = self.corners.currentData() or ""
        tolerances = {key: box.value() for key, box in self.tolerances.items()}
        self.session.settings = hosting.Settings(
            tolerances,
            self.rule_set.currentText(),
            self.survey.text().strip('" '),
            corners,
            self.config.text().strip('" '),
            self.survey_sheet.text(),
            self.survey_unit.currentData() or "",
            self.survey_axes.currentData() or "",
            self.cell.value(),
            self.seeds.value(),
        )

    def blank_survey(self) -> None:
        target = QtGui.QFileDialog.getSaveFileName(
            self.form[0], say("hosts.blank_survey"), "survey.xlsx", say("hosts.blank_survey_files")
        )[0]
        if target:
            self._take_settings()
            self._start(lambda: self.session.surveying(self.file.text().strip('" '), target))

    def examine(self, fixing: bool) -> None:
        self._take_settings()
        self._start(lambda: self.session.examining(self.file.text().strip('" '), fixing))

    def analyse(self) -> None:
        def make() -> Task:
            task = self.session.analysing(self.file.text().strip('" '), lambda said: self.job.tell(said))
            return Task(
                task.work,
                lambda value: (
                    "" if "analysis" in task.finish(value).report else say("hosts.nothing_analysed")
                ),
            )

        self._take_settings()
        self.install.setVisible(bool(self.session.analysis_folder.missing()))
        self._start(make)

    def _install(self) -> None:
        def finish(said: str) -> str:
            self.install.hide()
            return said

        self._start(lambda: Task(self.session.installing().work, finish))

    def schedule(self) -> None:
        target = QtGui.QFileDialog.getSaveFileName(
            self.form[0], say("hosts.schedule"), "schedule.xlsx", say("hosts.schedule_files")
        )[0]
        if target:
            self._start(lambda: self.session.scheduling(self.file.text().strip('" '), target))

    def open_report(self) -> None:
        self._start(
            lambda: self.session.reporting(
                lambda path: QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(str(path)))
            )
        )

    def _start(self, make: Callable[[], Task]) -> None:
        if self.timer.isActive():
            return
        try:
            self.task = make()
        except (RebarfitError, ImportError) as error:
            self._tell(str(error), failed=True)
            return
        self.job = hosting.Job(self.task.work)
        self.job.start()
        self._tell("")
        self.timer.start()
        self._enable()

    def _poll(self) -> None:
        self.progress.setValue(round(100 * self.job.share))
        self.progress.setFormat(self.job.stage)
        if not self.job.done:
            self.message.setText(self.job.note)
            return
        self.timer.stop()
        self._enable()
        try:
            said = self.job.error or self.task.finish(self.job.value)
            self._tell(said if isinstance(said, str) else "", failed=bool(self.job.error))
        except RebarfitError as error:
            self._tell(str(error), failed=True)

    def _tell(self, text: str, failed: bool = False) -> None:
        self.message.setText(text)
        self.message.setStyleSheet(f"color: {_COLOURS['fail']}" if failed else "")
        if failed:
            FreeCAD.Console.PrintLog(f"rebarfit: {text}\n")

    def _enable(self) -> None:
        busy, shown = self.timer.isActive(), self.session.shown
        for button in self.actions:
            button.setEnabled(not busy)
        self.progress.setVisible(busy)
        self.cancel.setVisible(busy)
        self.apply.setEnabled(bool(not busy and shown and shown.is_proposal))
        self.discard.setEnabled(bool(not busy and shown))

    def refresh(self) -> None:
        shown = self.session.shown
        if shown:
            self.file.setText(shown.path)
        self.review.clear()
        for level, text in hosting.review(shown.result) if shown else ():
            item = QtGui.QListWidgetItem(text, self.review)
            if level in _COLOURS:
                item.setForeground(QtGui.QColor(_COLOURS[level]))
        found = bool(self.session.findings)
        self.review.setFixedHeight(130 if found else 260)
        self.filter.setVisible(found)
        self.tree.setVisible(found)
        self.legend.refresh()
        self._list_findings()
        self._enable()

    def _list_findings(self, *_: object) -> None:
        text, groups = self.filter.text().lower(), dict[str, Any]()
        self.tree.blockSignals(True)
        self.tree.clear()
        for number, finding in enumerate(self.session.findings):
            label, group = hosting.finding_text(finding), hosting.cause_text(finding)
            if text in f"{group} {label}".lower():
                if group not in groups:
                    groups[group] = QtGui.QTreeWidgetItem(self.tree)
                    groups[group].setData(0, QtCore.Qt.UserRole, number)
                QtGui.QTreeWidgetItem(groups[group], [label]).setData(0, QtCore.Qt.UserRole, number)
        for name, item in groups.items():
            item.setText(0, f"{item.childCount()} × {name}")
        self.tree.blockSignals(False)

    def _go_to(self, item: Any, _: object) -> None:
        if item is not None:
            self.session.select(item.data(0, QtCore.Qt.UserRole))

    def getStandardButtons(self) -> Any:
        close = QtGui.QDialogButtonBox.Close
        return int(getattr(close, "value", close))

    def isAllowedAlterDocument(self) -> bool:
        """Keeps Undo and the other commands available while the panel is open."""
        return True

    isAllowedAlterView = isAllowedAlterSelection = isAllowedAlterDocument

    def reject(self) -> bool:
        self.job.cancel()
        self.timer.stop()
        self.session.on_change = None
        FreeCADGui.Control.closeDialog()
        return True

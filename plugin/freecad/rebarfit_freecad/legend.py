"""The panel's switch for the cracks, with the width that each colour stands for."""

from html import escape

from PySide import QtCore, QtGui

from rebarfit.hosting import say

from .session import Session


class Legend(QtGui.QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.switch = QtGui.QCheckBox(say("hosts.show_cracks"), toolTip=say("hosts.show_cracks_tip"))
        self.switch.clicked.connect(lambda *_: session.show_cracks(self.switch.isChecked()))
        self.widths = QtGui.QLabel(textFormat=QtCore.Qt.RichText)
        column = QtGui.QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.switch)
        column.addWidget(self.widths)

    def refresh(self) -> None:
        bands = self._session.shown.cracks if self._session.shown else []
        lines = [
            f'<span style="color: {QtGui.QColor.fromRgbF(*band.colour).name()}">■</span> {escape(band.label)}'
            for band in bands
        ]
        self.widths.setText("<br>".join([escape(say("hosts.crack_widths")), *lines]))
        self.switch.setChecked(self._session.shows_cracks)
        self.setVisible(bool(bands))

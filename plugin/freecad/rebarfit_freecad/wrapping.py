"""Long lines in a narrow panel. Their figures often come last, so they are wrapped and never cut."""

import re
from typing import Any

from PySide import QtCore, QtGui


def breakable(text: str) -> str:
    """A label wraps only between words, so a long path is given places to break."""
    return re.sub(r"\S{30,}", lambda word: re.sub(r"(?<=[\\_])", "\u200b", word[0]), text)


class _Rows(QtGui.QStyledItemDelegate):
    def sizeHint(self, option: Any, index: Any) -> Any:
        """A tree would measure each row as one line, whatever its width."""
        tree = self.parent()
        depth = index.parent().isValid() + tree.rootIsDecorated()
        # Less than the cell, since a style adds its own margins.
        width = max(tree.viewport().width() - depth * tree.indentation() - 12, 40)
        box = tree.fontMetrics().boundingRect(0, 0, width, 0, QtCore.Qt.TextWordWrap, index.data() or "")
        return QtCore.QSize(width, box.height() + 4)


class WrappedTree(QtGui.QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setWordWrap(True)
        self.setIndentation(14)
        self.setTextElideMode(QtCore.Qt.ElideNone)
        self.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QtGui.QAbstractItemView.ScrollPerPixel)
        self.setSizePolicy(QtGui.QSizePolicy.Ignored, QtGui.QSizePolicy.Ignored)
        self.setItemDelegate(_Rows(self))
        self.header().sectionResized.connect(lambda *_: self.scheduleDelayedItemsLayout())

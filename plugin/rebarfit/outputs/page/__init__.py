"""report.html: the document that an engineer signs, as one file that works offline."""

from .document import page_html

__all__ = ["page_html"]

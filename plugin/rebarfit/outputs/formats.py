"""Which outputs there are, and what the revised models are called."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from ..errors import RebarfitError
from ..messages import say

FORMATS = ("ifc", "json", "html", "bcf", "junit", "csv", "xlsx", "pdf", "abs", "dxf")


def chosen_formats(formats: Iterable[str] | None) -> tuple[str, ...]:
    chosen = FORMATS if formats is None else tuple(formats)
    for name in set(chosen) - set(FORMATS):
        raise RebarfitError(say("result.unknown_format", name=name, formats=", ".join(FORMATS)))
    return chosen


def ifc_names(names: Sequence[str], fixed: bool) -> list[str]:
    suffix = "fixed.ifc" if fixed else "annotated.ifc"
    stems = [Path(name).stem for name in names]
    folded = [stem.casefold() for stem in stems]
    numbered = [
        f"{stem}-{k + 1}" if folded.count(stem.casefold()) > 1 else stem for k, stem in enumerate(stems)
    ]
    return [suffix] if len(names) == 1 else [f"{stem}.{suffix}" for stem in numbered]

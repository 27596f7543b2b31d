"""What a survey is read against, and what reading it gives."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from rebarfit_geometry.arrays import Array

from ...model.model import AsBuilt

# How a unit or the axes are known: from the file's words, its coordinates, an option, or not at all.
Ground = Literal["stated", "proved", "chosen", "assumed"]


class Peg(NamedTuple):
    """What a surveyor knows of a cage: its name, and where its head was designed to be."""

    name: str
    position: tuple[float, float]
    # What an earlier release called it, so that its stored surveys still open.
    former_name: str = ""
    level: float | None = None


class Site(NamedTuple):
    """`to_map` is the model's map conversion, if it has one. `north_deg` is anticlockwise from its +y."""

    pegs: list[Peg]
    to_map: Array | None = None
    north_deg: float = 0.0


@dataclass(frozen=True)
class SheetRead:
    """How one sheet was understood. A CSV file's has no name."""

    name: str
    unit: str
    unit_ground: Ground
    axes: str
    axes_ground: Ground
    # Whether its shifts were design less measured.
    is_reversed: bool
    # Whether the sheet's coordinates were found to be this model's.
    located: bool
    ignored_columns: list[str]
    ignored_rows: list[int]


@dataclass(frozen=True)
class Survey:
    """`found` is by the number of the cage, along the model's axes. `names` are those cages' names."""

    file: str
    found: dict[int, AsBuilt]
    names: list[str]
    sheets: list[SheetRead]
    hidden_sheets: list[str] = field(default_factory=list)
    other_sheets: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

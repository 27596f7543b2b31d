"""Find and fix reinforcement clashes in IFC models, under placement tolerances.

The names in `__all__`, and the module `rebarfit.hosting`, are the public API. All else is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from ._version import VERSION
from .errors import Cancelled, RebarfitError

if TYPE_CHECKING:
    from .api import analyse, check, fix, schedule, seismic, survey_sheet
    from .outputs.analysis.result import Analysis
    from .outputs.result import Result
    from .outputs.seismic.result import SeismicResult

__version__ = VERSION
__all__ = [
    "Analysis",
    "Cancelled",
    "RebarfitError",
    "Result",
    "SeismicResult",
    "analyse",
    "check",
    "fix",
    "schedule",
    "seismic",
    "survey_sheet",
]
_CLASSES = {
    "Analysis": ".outputs.analysis.result",
    "Result": ".outputs.result",
    "SeismicResult": ".outputs.seismic.result",
}


def __getattr__(name: str) -> object:
    # Loaded on first use, so that a host starts, and `rebarfit rule` runs, without ifcopenshell.
    if name not in __all__:
        raise AttributeError(f"module 'rebarfit' has no attribute {name!r}")
    return getattr(import_module(_CLASSES.get(name, ".api"), __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

"""The run that only checks."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from ..capacity.all_checks import assess, footing_work, keep
from ..findings.inspection import Inspection, inspect_beside
from ..inputs.limits import Limits
from ..messages import say
from ..model.model import Model
from ..progress import Progress
from .as_built import as_built
from .outcome import Outcome

if TYPE_CHECKING:
    from ..propose.corners.comparison import Comparison


def corner_comparisons(inspection: Inspection) -> list["Comparison"]:
    if not inspection.structure.joints.corners:
        return []
    from ..propose.corners.comparison import compare_corners

    return compare_corners(inspection)


def run_check(model: Model, limits: Limits, survey: Path | None, progress: Progress) -> Outcome:
    built = as_built(model, limits, survey)
    work = partial(footing_work, members=range(len(built.model.members)))
    inspection, footings = inspect_beside(built.model, limits, work, progress.part(0, 0.9))
    keep(inspection.structure, footings)
    progress(say("pipeline.checking_capacity"), 0.9)
    return Outcome(
        model,
        inspection,
        inspection,
        assess(inspection),
        np.arange(len(model)),
        corner_comparisons(inspection),
        surveyed=built.edits,
        moved_members=built.members,
        survey=built.survey,
    )

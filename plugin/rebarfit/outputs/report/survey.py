"""What was read from a survey, as records."""

from ...model.model import AsBuilt
from ...pipeline.outcome import Outcome
from .records import SurveyReadRecord, SurveyRecord


def as_built_record(found: AsBuilt) -> SurveyRecord:
    record: SurveyRecord = {"dx_mm": found.dx, "dy_mm": found.dy, "rotation_deg": found.rotation}
    if found.dz is not None:
        record["dz_mm"] = found.dz
    if found.lean is not None:
        record["lean_x"], record["lean_y"] = found.lean
    if found.lean_any_way is not None:
        record["lean"] = found.lean_any_way
    return record


def survey_record(outcome: Outcome) -> SurveyReadRecord | None:
    survey = outcome.survey
    if survey is None:
        return None
    return {
        "file": survey.file,
        "piles": list(survey.names),
        "sheets": [
            {
                "name": each.name,
                "unit": each.unit,
                "unit_is": each.unit_ground,
                "axes": each.axes,
                "axes_are": each.axes_ground,
                "reversed": each.is_reversed,
                "located": each.located,
                "ignored_columns": each.ignored_columns,
                "ignored_rows": each.ignored_rows,
            }
            for each in survey.sheets
        ],
        "hidden_sheets": survey.hidden_sheets,
        "other_sheets": survey.other_sheets,
    }

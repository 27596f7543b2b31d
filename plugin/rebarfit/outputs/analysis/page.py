"""analysis.html: one file that works offline, and prints."""

import base64

from rebarfit_analysis.solid.run import Run

from ...messages import say
from ..templating import rendered
from .pictures import cracks_picture, load_curve, stresses_picture
from .record import AnalysisRecord
from .words import headline, material_words, run_line, size_line


def page_html(record: AnalysisRecord, shown: Run) -> str:
    (result,) = record["results"]
    pictures = [
        (say("analysis.curve"), load_curve(result["runs"])),
        (say("analysis.cracks", seed=shown.seed), cracks_picture(shown, shown.at_greatest)),
        (say("analysis.last_cracks", seed=shown.seed), cracks_picture(shown, shown.at_end)),
    ]
    if result["bars"]:
        pictures.append(
            (say("analysis.stresses", seed=shown.seed), stresses_picture(shown, shown.at_greatest))
        )
    return rendered(
        "analysis.html",
        record=record,
        result=result,
        headline=headline(result),
        size=size_line(result),
        runs=[run_line(run) for run in result["runs"]],
        materials=[material_words(each) for each in record["materials"]],
        pictures=[(title, base64.b64encode(png).decode()) for title, png in pictures],
    )

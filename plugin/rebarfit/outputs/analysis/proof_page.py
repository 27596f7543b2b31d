"""The results of structures that were cut out, as a part of a page. `analyse` and `fix` both show it."""

import base64
from typing import NamedTuple

from markupsafe import Markup

from rebarfit_geometry.arrays import transform

from ...messages import say
from ...simulate.proof import Proof, Proved
from ..templating import rendered
from .proof_pictures import cracks_picture, curves_picture
from .proof_record import ProofRecord, ProvedRecord, SideRecord
from .proof_words import details, headline, layout_lines, title, tone, worst_first
from .words import material_words

# Pictures are slow to draw and large, so only this many results get them, the worst first.
_PICTURED = 24


class _Shown(NamedTuple):
    title: str
    tone: str
    headline: str
    details: list[str]
    pictures: list[tuple[str, str]]


def pictures(
    proof: Proof, proved: Proved, result: ProvedRecord, labels: tuple[str, str]
) -> list[tuple[str, bytes]]:
    """`labels` are the model's and the reference's."""
    sides = list(filter(None, (proved.case.own, proved.case.reference)))
    records: list[SideRecord] = [result, result["against"]] if "against" in result else [result]
    drawn = [
        (label, proof.store.drawing(side.key), side.cut) for label, side in zip(labels, sides, strict=False)
    ]
    return [
        (say("analysis.curve"), curves_picture(list(zip(labels, records, strict=False)))),
        (say("proof.cracks"), cracks_picture(drawn[::-1])),
    ]


def proof_html(
    proof: Proof, record: ProofRecord, labels: tuple[str, str], owners: set[str] | None = None
) -> Markup:
    """`owners` picks some structures, for the card of one in a fix's report."""
    results, shown = record["results"], []
    pictured = worst_first(results)[:_PICTURED]
    for number, (proved, result) in enumerate(zip(proof.proved, results, strict=True)):
        if owners is None or proved.owner in owners:
            own = pictures(proof, proved, result, labels) if number in pictured else []
            shown.append(
                _Shown(
                    title(result),
                    tone(result),
                    headline(result, record["capacity_ratio"]),
                    details(result),
                    [(caption, base64.b64encode(content).decode()) for caption, content in own],
                )
            )
    return Markup(rendered("proof.part.html", shown=shown, is_whole=owners is None) if shown else "")


def proof_page(proof: Proof, record: ProofRecord) -> str:
    labels = (", ".join(record["inputs"]), ", ".join(record["against"]))
    if labels[0] == labels[1]:
        labels = (say("proof.this_model"), say("proof.reference"))
    return rendered(
        "proof.html",
        record=record,
        part=proof_html(proof, record, labels),
        layouts=[(each["name"], layout_lines(each)) for each in record["corners"]],
        materials=[material_words(each) for each in record["materials"]],
    )


def cracks_in_world(proof: Proof) -> list[dict[str, object]]:
    """For each structure, the cracks of its worst case."""
    worst: dict[str, Proved] = {}
    for each in sorted(
        proof.proved, key=lambda own: own.case.ratio.mean if own.case.ratio else own.case.load_factor or 1
    ):
        worst.setdefault(each.name, each)
    drawings = ((each, proof.store.drawing(each.case.own.key)) for each in worst.values())
    return [
        {
            "subject": each.name,
            "case": each.case.own.cut.case,
            "triangles_mm": transform(each.case.own.cut.to_world, drawing.cracks.astype(float)),
            "widths_mm": drawing.widths,
        }
        for each, drawing in drawings
    ]

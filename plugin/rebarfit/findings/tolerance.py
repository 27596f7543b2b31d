"""Bars that a cage can meet when it is placed within its tolerance."""

import numpy as np

from rebarfit_geometry.arrays import Array, distinct, groups, norm
from rebarfit_geometry.centrelines import Chords
from rebarfit_geometry.chance import meeting_chance
from rebarfit_geometry.envelopes import Envelope, meetings
from rebarfit_geometry.segments import nearest

from ..progress import Progress
from ..recognise.structure import Structure
from .finding import Finding

_BATCH = 100


def spliced_with(structure: Structure, number: int, others: Array) -> list[int]:
    """Of these cages, the one itself and those that continue it, which are fixed to it on site."""
    cage, found = structure.cages[number], []
    for other in others.tolist():
        each = structure.cages[other]
        offset = norm(((each.head - cage.head) @ cage.axes.T)[:2])
        if each.kind == cage.kind and offset < 0.5 * max(cage.radius, each.radius):
            found.append(other)
    return found


def _chords_near(structure: Structure, number: int, thickest: float) -> Chords:
    lines, envelope = structure.model.lines, structure.envelopes[number]
    low, high = envelope.box(thickest)
    near = lines.index.within(low, high)
    cages = structure.cage_of[near]
    near = near[~np.isin(cages, spliced_with(structure, number, distinct(cages[cages >= 0])))]
    # Most neighbours miss the cage's cylinder, and need not be cut into chords.
    pieces = lines.pieces_in(near, low, high)
    start, end = (
        (points[pieces] - envelope.head) @ envelope.axes[:2].T for points in (lines.start, lines.end)
    )
    apart = (
        norm(nearest(np.zeros(2), start, end))
        - norm(lines.sag[pieces])
        - structure.swept_radius[lines.owner[pieces]]
    )
    return envelope.local(structure.swept(lines.chords(pieces[apart < envelope.outer])))


def tolerance_findings(structure: Structure, progress: Progress) -> list[Finding]:
    findings: list[Finding] = []
    thickest = float(structure.swept_radius.max())
    chances: dict[tuple[bytes, bytes], float] = {}
    for first in range(0, len(structure.cages), _BATCH):
        progress("Sweeping cages", first / len(structure.cages))
        numbers = range(first, min(first + _BATCH, len(structure.cages)))
        cases = [
            (structure.envelopes[number], _chords_near(structure, number, thickest)) for number in numbers
        ]
        met = meetings(cases)
        for rows in groups(met.case):
            case = int(met.case[rows[0]])
            envelope, chords = cases[case]
            cage_key = _cage_key(envelope)
            keys = np.round(np.hstack([chords.start, chords.end, chords.radius[:, None]]), 1) + 0.0
            points = (envelope.head + met.point[rows] @ envelope.axes).tolist()
            by_bar: dict[int, list[int]] = {}
            for row, bar in enumerate(chords.bar[met.chord[rows]].tolist()):
                by_bar.setdefault(bar, []).append(row)
            gaps, chord_of = met.gap[rows].tolist(), met.chord[rows].tolist()
            for bar, own in by_bar.items():
                worst, touching = min(own, key=gaps.__getitem__), sorted({chord_of[row] for row in own})
                # A model repeats the same bar beside the same cage many times over.
                key = (cage_key, keys[touching].tobytes())
                if key not in chances:
                    chances[key] = meeting_chance(envelope.play, envelope.chords, chords[np.array(touching)])
                findings.append(
                    Finding(
                        "tolerance",
                        bar,
                        first + case,
                        gaps[worst],
                        tuple(points[worst]),
                        probability=chances[key],
                    )
                )
    return findings


def _cage_key(envelope: Envelope) -> bytes:
    own = envelope.chords
    shape = np.round(np.hstack([own.start, own.end, own.radius[:, None]]), 1) + 0.0
    return np.append(shape, envelope.play).tobytes()

"""The results of structures that were cut out, in words, for the terminal and the pages."""

from ...messages import say
from ...messages.words import term
from ..report.records import CornerRecord
from ..wording import listed, shortened
from .proof_record import ProofRecord, ProvedRecord, SideRecord
from .words import kn_words, material_words

_SHOWN = 40


def title(result: ProvedRecord) -> str:
    return say("proof.subject", name=shortened(result["subject"], 80), case=shortened(result["case"], 60))


def tone(result: ProvedRecord) -> str:
    """The page's class for it. It is never green, since no peak here is a design capacity."""
    if result["fails"]:
        return "bad"
    return "caution" if result["status"] == "failed" or result["in_doubt"] else "plain"


def headline(result: ProvedRecord, threshold: float) -> str:
    ratio, spread = result.get("ratio"), result.get("ratio_range")
    if result["status"] == "failed":
        return say("analysis.no_capacity")
    if ratio is None or spread is None:
        return peak_words(result, result)
    seeds = len(result["runs"])
    scatter = say("proof.scatter", count=seeds, low=spread[0], high=spread[1], margin=result["margin"])
    verdict = say(f"proof.verdict_{result['verdict']}", scatter=scatter, threshold=threshold)
    # Rounded, a ratio just below the limit would seem to meet it.
    shown = f"{ratio:.3f}" if ratio < threshold <= round(ratio, 2) else f"{ratio:.2f}"
    return say("proof.ratio", ratio=shown, verdict=verdict)


def peak_words(side: SideRecord, result: ProvedRecord) -> str:
    if side["peak_kn"] is None or side["range_kn"] is None:
        ending = next(run["ending"] for run in side["runs"] if run["peak_kn"] is None)
        return (
            say(f"analysis.ending_{ending}")
            if ending in ("still_rising", "unsettled")
            else say("proof.no_peak")
        )
    low, high = map(kn_words, side["range_kn"])
    load = kn_words(side["peak_kn"])
    peak = (
        say("proof.peak_of_one", load=load)
        if low == high
        else say("proof.peak", load=load, low=low, high=high)
    )
    # A moment alone has no force to give.
    parts = [peak] * bool(side["peak_kn"] or not side["moment_knm"])
    if side["moment_knm"]:
        code = "proof.corner_moment" if result["kind"] == "corner" else "proof.moment"
        parts.append(say(code, moment=side["moment_knm"]))
    return listed(parts)


def side_words(side: SideRecord, result: ProvedRecord) -> str:
    parts = [peak_words(side, result)]
    if side["mode"]:
        first = side["first_yield_kn"]
        parts.append(say(f"proof.mode_{side['mode']}"))
        parts.append(
            say("analysis.no_yield") if first is None else say("analysis.first_yield", load=kn_words(first))
        )
    if side["cracking_kn"] and side["cracking_kn"] > 1.05 * (side["peak_kn"] or 0):
        parts.append(say("proof.cracks_first", load=kn_words(side["cracking_kn"])))
    if side["crack_mm"] is not None and result["service_kn"] is not None:
        code = "proof.crack_at_service" if result["service_is_given"] else "proof.crack_at_share"
        load = kn_words(result["service_kn"])
        parts.append(
            say(code, width=side["crack_mm"], load=load)
            if side["crack_mm"]
            else say("proof.uncracked", load=load)
        )
    return listed(parts)


def details(result: ProvedRecord) -> list[str]:
    lines = [side_words(result, result)]
    if "against" in result:
        lines = [
            say("proof.own", text=lines[0]),
            say("proof.other", text=side_words(result["against"], result)),
        ]
    if (factor := result["load_factor"]) is not None:
        lines.append(say("proof.below_load" if factor < 1 else "proof.load_factor", factor=factor))
    if tube := result.get("tube"):
        for each in tube["damage"]:
            at = say("proof.at_peak") if each["at"] == "peak" else say("proof.at_given_load")
            figures = {key: value for key, value in each.items() if key != "at"}
            lines.append(
                say(
                    "proof.damage",
                    at=at,
                    radius=tube["radius_mm"],
                    most_j2=tube["limits"][0],
                    most_wn=tube["limits"][1],
                    **figures,
                )
            )
        for number, criterion in enumerate(tube["criteria"], 1):
            name, status = say(f"proof.criterion_{number}"), say(f"proof.criterion_{criterion['status']}")
            lines.append(say("proof.criterion", name=name, status=status, reason=criterion["reason"]))
    return [*lines, *result["notes"]]


def layout_lines(corner: CornerRecord) -> list[str]:
    lines: list[str] = []
    for option in corner["options"]:
        name = term("remedy", option["layout"])
        name = (
            say("page.no_haunch", layout=name)
            if corner["options"][0]["haunch"] and not option["haunch"]
            else name
        )
        if "analysed_opening_knm_per_m" in option:
            opening, closing = option["analysed_opening_knm_per_m"], option["analysed_closing_knm_per_m"]
            lines.append(say("proof.layout", layout=name, opening=opening, closing=closing))
        else:
            lines.append(say("page.at_place", place=name, reason=say("proof.no_peak")))
    if corner["recommended"]:
        chosen = say("page.recommended", layout=term("remedy", corner["recommended"]))
        lines.append(say("terms.sentences", first=chosen, second=corner["reason"]))
    return lines


def worst_first(results: list[ProvedRecord]) -> list[int]:
    return sorted(
        range(len(results)),
        key=lambda k: (("bad", "caution", "plain").index(tone(results[k])), results[k].get("ratio") or 0),
    )


def summary_text(record: ProofRecord) -> str:
    results = record["results"]
    lines = [listed(map(material_words, record["materials"]))]
    lines += [say("summary.note", note=shortened(note, 300)) for note in record["notes"][:8]]
    for number in sorted(worst_first(results)[:_SHOWN]):
        result = results[number]
        said = headline(result, record["capacity_ratio"])
        lines.append(
            say("page.at_place", place=title(result), reason=said)
            if "against" in result or result["status"] == "failed"
            else title(result)
        )
        lines += [f"  {line}" for line in details(result)]
    if len(results) > _SHOWN:
        lines.append(say("proof.more", count=len(results) - _SHOWN))
    for corner in record["corners"]:
        lines += [
            say("proof.layouts", name=shortened(corner["name"], 80)),
            *(f"  {line}" for line in layout_lines(corner)),
        ]
    lines += [
        say("proof.left", name=shortened(each["subject"], 80), reason=each["reason"])
        for each in record["not_analysed"]
    ]
    return "\n".join([*lines, record["basis"]])


def brief_text(record: ProofRecord) -> str:
    """For the end of a fix's summary: a line to a case."""
    results, threshold = record["results"], record["capacity_ratio"]
    shown = (results[number] for number in sorted(worst_first(results)[:_SHOWN]))
    lines = [say("page.at_place", place=title(each), reason=headline(each, threshold)) for each in shown]
    lines += [say("proof.more", count=len(results) - _SHOWN)] * (len(results) > _SHOWN)
    lines += [
        say("proof.left", name=shortened(each["subject"], 80), reason=each["reason"])
        for each in record["not_analysed"]
    ]
    return "\n".join([say("proof.after_over_before"), *(f"  {line}" for line in lines)])

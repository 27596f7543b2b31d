"""A deep cap as struts and ties, in three dimensions.

Each pile is joined by a strut to the core of its nearest column: the column less a quarter of its
width all round. The strut's thrust is split along the bars. Bars that lie over the pile hold it
directly. Bars beside the pile hold only what is hung up to them by ties.
"""

import math
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from rebarfit_geometry.areas import extent, sides_of, square_to
from rebarfit_geometry.arrays import Array, components, distinct, groups, norm
from rebarfit_rules import pile_caps

from ...messages import say
from ...structure.places import compass, plan_name
from ...structure.plates import Legs
from ...structure.reactions import Statics
from ..check import Check, against, capacity
from .columns import column_subject, spread_area
from .sides import bar_ways, in_each_case

# A pile further than this many depths from the column's face is carried by bending and shear.
_DEEP_SPAN = 2.0
_LEVER_SHARE = 1 / 1.15
_FLATTEST_STRUT = math.radians(25)
# A thrust this small against its pile's reaction needs no tie.
_NO_THRUST = 0.02
# Round a tied pile, bars count out to this many diameters from its centre: BS 8110-1, 3.11.4.2.
_TIED_BAND = 1.5
_LEAST_TIES = 3


class Tie(NamedTuple):
    """The bars that hold some piles, at one section. Forces are design values in kN.

    `thrusts` is what each pile puts into them, for each kN of its reaction.
    """

    way: Array
    piles: Array
    thrusts: Array
    over: float
    beside: float


@dataclass(frozen=True, eq=False)
class Truss:
    statics: Statics
    _known_forces: dict[tuple[float, ...], tuple[Array, Array]] = field(default_factory=dict, repr=False)

    @cached_property
    def column_of(self) -> Array:
        heads = shapely.points(self.statics.heads)
        return np.asarray(
            np.argmin([shapely.distance(plan, heads) for plan in self.statics.column_plans], axis=0)
        )

    @cached_property
    def cores(self) -> list[shapely.Geometry]:
        shrunk = [
            plan.buffer(-sides_of(plan)[2] / 4, join_style="mitre") for plan in self.statics.column_plans
        ]
        return [
            plan if core.is_empty else core
            for core, plan in zip(shrunk, self.statics.column_plans, strict=True)
        ]

    @cached_property
    def depth(self) -> float:
        """From the bottom bars to the foot of the lowest column or step."""
        levels = [riser.base for riser in (*self.statics.columns, *self.statics.footing.steps)]
        return max(min(levels) - self.statics.plate.bottom_steel_level, 1.0)

    @property
    def lever(self) -> float:
        return self.depth * _LEVER_SHARE

    @cached_property
    def runs(self) -> Array:
        """In plan, from the top of each strut to its foot."""
        cores = np.array(self.cores, dtype=object)[self.column_of]
        ends = shapely.get_coordinates(shapely.shortest_line(cores, shapely.points(self.statics.heads)))
        return np.asarray(ends[1::2] - ends[::2])

    @cached_property
    def is_deep(self) -> Array:
        plans = np.array(self.statics.column_plans, dtype=object)[self.column_of]
        return np.asarray(
            shapely.distance(plans, shapely.points(self.statics.heads)) <= _DEEP_SPAN * self.depth
        )

    @property
    def applies(self) -> bool:
        return bool((self.is_deep & (norm(self.runs) > _NO_THRUST * self.lever)).any())

    @cached_property
    def spreads(self) -> Array:
        """The reaction spreads at 45° from the pile's edge, up to the bars."""
        levels = np.array([pile.level for pile in self.statics.footing.piles])
        return np.asarray(np.maximum(self.statics.plate.bottom_steel_level - levels, 0))

    @cached_property
    def _through_ties(self) -> Legs:
        """Those that hook the bottom bars, and reach the top third of the concrete where they stand."""
        plate = self.statics.plate
        legs, level = plate.legs, plate.bottom_steel_level
        tops = plate.levels[1] if plate.is_even or not len(legs.bar) else plate.levels_at(legs.plan)[1]
        depths = np.minimum(tops - level, self.depth)
        return legs.where(legs.hangs & (legs.low < level) & (legs.high > level + 2 / 3 * depths))

    @property
    def tie_reach(self) -> Array:
        """The ties within this of a pile's centre stand round it."""
        return np.asarray(self._radii + self.depth)

    @cached_property
    def tie_density(self) -> Array:
        """The ties round each pile, over those that JRA asks for: on average no more than a depth apart."""
        statics, legs = self.statics, self._through_ties
        if len(legs.bar) < _LEAST_TIES:
            return np.zeros(len(statics.heads))
        reach = self.tie_reach
        counts = (norm(legs.plan[:, None] - statics.heads) < reach).sum(axis=0)
        free = statics.plate.plan.buffer(-self.depth / 8).difference(
            shapely.union_all([*statics.column_plans, *statics.pile_plans])
        )
        areas = shapely.area(shapely.intersection(shapely.buffer(shapely.points(statics.heads), reach), free))
        return np.asarray(counts / np.maximum(_LEAST_TIES, areas / self.depth**2))

    @property
    def is_tied(self) -> Array:
        return np.asarray(self.tie_density >= 1)

    @cached_property
    def hangers(self) -> Array:
        """What the ties round each pile can hang up, in kN.

        A tie counts if it stands beside or before the pile, near enough for a strut at 45° to come
        down from it.
        """
        statics, plate, legs = self.statics, self.statics.plate, self._through_ties
        if not len(legs.bar):
            return np.zeros(len(statics.heads))
        nearest = norm(legs.plan[:, None] - statics.heads).argmin(axis=1)
        offsets, radii = legs.plan - statics.heads[nearest], self._radii[nearest]
        outward = (offsets * self.runs[nearest]).sum(axis=1) / np.maximum(norm(self.runs[nearest]), 1)
        counts = (norm(offsets) < radii + self.lever) & (outward < radii)
        forces = legs.area * plate.structure.limits.rule_set.tie_factor * legs.fy / 1000
        return np.bincount(nearest[counts], forces[counts], len(statics.heads))

    @cached_property
    def _radii(self) -> Array:
        return np.array([pile.diameter / 2 for pile in self.statics.footing.piles])

    def _bands(self, way: Array) -> Array:
        """The two limits of the band over each pile, across a direction."""
        middles, reach = self.statics.heads @ square_to(way), self._radii + self.spreads
        return np.column_stack([middles - reach, middles + reach])

    def holding_bands(self, way: Array) -> Array:
        """The bands whose bars hold each pile directly. A tied pile's reaches up to half way to the next."""
        bands = self._bands(way)
        middles = bands.mean(axis=1)
        for k in np.flatnonzero(self.is_tied):
            reach, (low, high) = _TIED_BAND * 2 * self._radii[k], bands[k]
            before = (middles[middles < low].max(initial=-1e7) + middles[k]) / 2
            after = (middles[middles > high].min(initial=1e7) + middles[k]) / 2
            bands[k] = min(low, max(middles[k] - reach, before)), max(high, min(middles[k] + reach, after))
        return bands

    def _forces(self, way: Array, place: float) -> tuple[Array, Array]:
        """The place across, and the force, of each bottom bar that runs one way through a section."""
        plate, key = self.statics.plate, (*way.tolist(), round(place))
        if key not in self._known_forces:
            bars = plate.cut(way, round(place)).face(True)
            bars = bars.where(
                np.abs(plate.structure.model.lines.heading[bars.bar, :2] @ square_to(way)) < 0.1
            )
            forces = bars.areas * plate.structure.limits.rule_set.tie_factor * bars.fy / 1000
            self._known_forces[key] = bars.across, forces
        return self._known_forces[key]

    def _node(self, pile: int, way: Array) -> float:
        """Where the tie leaves the pile, toward the column. It must be anchored beyond there."""
        head = float(self.statics.heads[pile] @ way)
        return max(head - self._radii[pile], head - max(float(self.runs[pile] @ way), 0))

    @cached_property
    def thrusts(self) -> tuple[list[Array], Array]:
        """The directions of the ties, and the signed thrust along each, by pile, for each kN of reaction."""
        ways = bar_ways(self.statics) or [self.statics.footing.axes[0]]
        ways = ways if len(ways) > 1 else [ways[0], square_to(ways[0])]
        options = []
        for pair in combinations(range(len(ways)), 2):
            own = np.zeros((len(self.runs), len(ways)))
            own[:, pair] = np.linalg.solve(np.array([ways[k] for k in pair]).T, self.runs.T / self.lever).T
            options.append(np.where(np.abs(own) > _NO_THRUST, own, 0))
        if len(options) == 1:
            return ways, options[0]
        best = [
            min((own[k] for own in options), key=lambda split: self._strain(k, ways, split))
            for k in range(len(self.runs))
        ]
        return ways, np.array(best)

    def _strain(self, pile: int, ways: list[Array], split: Array) -> float:
        """How hard one split of a pile's thrust works the bars over that pile."""
        worst = 0.0
        for way, thrust in zip(ways, split.tolist(), strict=True):
            if thrust:
                way = way * math.copysign(1, thrust)
                (low, high), (across, forces) = (
                    self._bands(way)[pile],
                    self._forces(way, self._node(pile, way)),
                )
                worst = max(worst, abs(thrust) / max(forces[(across >= low) & (across <= high)].sum(), 1e-6))
        return worst

    @cached_property
    def ties(self) -> list[Tie]:
        found = []
        for way, thrusts in zip(self.thrusts[0], self.thrusts[1].T, strict=True):
            for sign in (1, -1):
                for column in range(len(self.cores)):
                    piles = np.flatnonzero((sign * thrusts > 0) & (self.column_of == column))
                    if len(piles):
                        found += self._ties_of(sign * way, piles, sign * thrusts, column)
        return found

    def _ties_of(self, way: Array, piles: Array, thrusts: Array, column: int) -> list[Tie]:
        """Piles whose bands overlap form a line, and share its bars. Each pile is also tried alone."""
        bands, holding, found = self._bands(way), self.holding_bands(way), []
        a, b = np.nonzero(
            (bands[piles, None, 0] < bands[piles, 1]) & (bands[piles, None, 1] > bands[piles, 0])
        )
        middles = bands.mean(axis=1)
        nodes = np.array([self._node(k, way) for k in range(len(bands))])
        for rows in groups(components(len(piles), a, b)):
            line = piles[rows]
            low, high = bands[line, 0].min(), bands[line, 1].max()
            others = middles[(middles < low) | (middles > high)]
            # The bars between two lines of piles are shared at half way.
            reach = (
                (others[others < low].max(initial=-1e7) + middles[line].min()) / 2,
                (others[others > high].min(initial=1e7) + middles[line].max()) / 2,
            )
            root = min(extent(self.cores[column], way)[1], nodes[line].min())
            sets = [
                (line, root),
                *((line[nodes[line] > place - 1], place) for place in distinct(np.round(nodes[line]))),
            ]
            if np.ptp(middles[line]) > 50:
                sets += [(line[[k]], nodes[line[k]]) for k in range(len(line))]
            for own, place in sets:
                across, forces = self._forces(way, place)
                over = ((across[:, None] >= holding[own, 0]) & (across[:, None] <= holding[own, 1])).any(
                    axis=1
                )
                beside = ~over & (across > reach[0]) & (across < reach[1])
                found.append(
                    Tie(way, own, thrusts[own], float(forces[over].sum()), float(forces[beside].sum()))
                )
        return found

    def load_factor(self, tie: Tie, reactions: Array) -> tuple[float, float]:
        """By how much these reactions may grow until the tie yields, and the thrust that can be hung then."""
        pushes = tie.thrusts * np.maximum(reactions[tie.piles], 0)
        if pushes.sum() < 1e-9:
            return math.inf, 0.0
        # A far pile is no part of the disturbed region, so all its thrust may go to the bars beside it.
        hung = np.where(self.is_deep[tie.piles], tie.thrusts * self.hangers[tie.piles], np.inf)
        greatest = (tie.over + tie.beside) / pushes.sum()
        factors = distinct(np.clip([0, greatest, *(hung / np.maximum(pushes, 1e-12))], 0, greatest))
        on_band = np.maximum(factors[:, None] * pushes - hung, 0).sum(axis=1)
        factor = greatest
        if on_band[-1] > tie.over:
            k = int((on_band > tie.over).argmax())
            factor = float(np.interp(tie.over, on_band[k - 1 : k + 1], factors[k - 1 : k + 1]))
        return factor, float(np.minimum(factor * pushes, hung).sum())


def tie_checks(truss: Truss) -> list[Check]:
    """The weakest tie in each case. With no load, the piles are taken to carry equal shares."""
    statics = truss.statics
    if not statics.cases:
        return _weakest_tie(truss, np.full(len(statics.heads), 1000.0), None)
    cases = zip(statics.cases, statics.reactions, strict=True)
    return [check for case, reactions in cases for check in _weakest_tie(truss, reactions, case.name)]


def _weakest_tie(truss: Truss, reactions: Array, case: str | None) -> list[Check]:
    footing, total = truss.statics.footing, float(np.maximum(reactions, 0).sum())
    results = [truss.load_factor(tie, reactions) for tie in truss.ties]
    weakest = min(range(len(results)), key=lambda k: round(results[k][0], 6), default=None)
    if weakest is None or math.isinf(results[weakest][0]):
        return []
    tie, (_, hung) = truss.ties[weakest], results[weakest]
    names = ", ".join(footing.piles[k].name for k in tie.piles[:6]) + ", …" * (len(tie.piles) > 6)
    pull = float(tie.thrusts @ np.maximum(reactions[tie.piles], 0))
    notes = [
        say(
            "footings.weakest_tie",
            piles=names,
            way=plan_name(tie.way),
            side=compass(tie.way),
            lever=truss.lever,
        )
    ]
    if truss.is_tied[tie.piles].all():
        notes.append(say("footings.tied"))
    if hung < tie.beside - 0.5:
        hangers = float(truss.hangers[tie.piles].min())
        notes.append(say("footings.hung_up", hangers=hangers) if hangers else say("footings.not_hung_up"))
    if case is None:
        notes.append(say("footings.equal_shares"))
    made = pile_caps.cap_tie(
        *(round(value, 3) for value in (total, max(pull, 1e-3), tie.over, tie.beside, hung))
    )
    check = capacity(made, footing.name, "axial_kn", "kN", None, *notes)
    return [check if case is None else against(check, total, case)]


def strut_checks(truss: Truss) -> list[Check]:
    """The foot of each steep strut, and the heads of them all under each column."""
    statics, checks = truss.statics, []
    rule_set = statics.plate.structure.limits.rule_set
    angles = np.maximum(np.arctan2(truss.lever, norm(truss.runs)), _FLATTEST_STRUT)
    for k in np.flatnonzero(truss.is_deep).tolist():
        pile = statics.footing.piles[k]
        sizes = (
            round(pile.diameter, 1),
            round(2 * float(truss.spreads[k]), 1),
            round(math.degrees(angles[k]), 2),
        )
        subject = say("footings.strut_of", pile=pile.name)
        check = capacity(pile_caps.pile_node(*sizes, rule_set.node_stress), subject, "axial_kn", "kN", None)
        checks += in_each_case(statics, check, statics.reactions[:, k])
    for number, column in enumerate(statics.footing.columns):
        plan, own = statics.column_plans[number], truss.column_of == number
        made = rule_set.column_node(
            plan.area, spread_area(statics, plan, column.base - statics.footing.soffit)
        )
        subject = say("footings.struts_under", column=column_subject(statics, number))
        check = capacity(made, subject, "axial_kn", "kN", None, say("footings.strut_heads"))
        pressing = np.maximum(statics.reactions[:, own], 0)
        checks += in_each_case(statics, check, pressing @ np.sin(angles[own]) ** -2)
    return checks

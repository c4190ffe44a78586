"""Gives every segment of an MTG a place and a diameter, from the measurements that there are."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import accumulate, pairwise

from lplus.formats.mtg import NUMERIC, Mtg, Vertex
from lplus.formats.mtg_skeleton import Point, Segment, axes_of, segments_of

# The names, in any letter case, under which each quantity is found.
NAMES = {
    "x": ("xx",),
    "y": ("yy",),
    "z": ("zz",),
    "length": ("length", "len", "long", "longueur"),
    "diameter": ("topdiameter", "topdia", "topdiam", "diameter", "diam", "diasom"),
    "base diameter": ("bottomdiameter", "bottomdia", "botdia", "basediameter", "diabase"),
    "azimuth": ("aa",),
    "dip": ("bb",),
    "insertion": ("alpha",),
    "roll": ("beta",),
}

# All assumed, for what was not measured.
_LENGTH = 0.05  # m
_INSERTION, _PHYLLOTAXIS = 45.0, 137.5  # degrees
_SLENDERNESS = 50  # a tree's size over its greatest diameter

_UP = (0.0, 0.0, 1.0)


def along(start: Point, direction: Point, distance: float) -> Point:
    return start[0] + direction[0] * distance, start[1] + direction[1] * distance, start[2] + direction[2] * distance


def across(heading: Point) -> Point:
    """A unit vector at right angles to a heading, and as near to vertical as it can be."""
    level = math.hypot(heading[0], heading[1])
    return (-heading[0] * heading[2] / level, -heading[1] * heading[2] / level, level) if level > 1e-9 else (0, -1, 0)


class Geometry:
    """Units are metres for each of the file's. One that neither the caller nor the file gives is guessed."""

    def __init__(self, mtg: Mtg, length_unit: float | None = None, diameter_unit: float | None = None) -> None:
        self.mtg = mtg
        self.segments = segments_of(mtg)
        self.guessed: list[str] = []  # "lengths", "diameters"
        numeric = [name for name, feature in mtg.features.items() if feature.type in NUMERIC]
        self.features = {
            quantity: name for name in reversed(numeric) for quantity, names in NAMES.items() if name.lower() in names
        }
        self._points = {vertex: point for vertex in mtg.vertices if (point := self.point(vertex))}
        self._lengths = self._measured_lengths()
        self._plants: dict[Vertex | None, int] = {}  # the number in the row of each that has no coordinates
        axes = axes_of(self.segments)
        length_unit = length_unit or mtg.length_unit
        self._usual = self._usual_length(axes) or _LENGTH / (length_unit or 0.01)
        for axis in axes:
            self._place(axis)
        self.size = _extent([point for each in self.segments for point in (each.base, each.top)]) or self._usual
        self.length_unit = length_unit or self._guess_length_unit()
        measured = self._measured_diameters()
        self.diameter_unit = diameter_unit or mtg.diameter_unit or self._guess_diameter_unit(measured.values())
        self._thicken(axes, measured)

    def point(self, vertex: Vertex) -> Point | None:
        x, y, z = (self._number(vertex, name) for name in "xyz")
        return None if x is None or y is None or z is None else (x, y, z)

    def _number(self, vertex: Vertex, quantity: str) -> float | None:
        value = vertex.latest(self.features[quantity]) if quantity in self.features else None
        return None if value is None else float(value)

    def _guess_length_unit(self) -> float:
        if not self._points and not self._lengths:
            return 0.01
        self.guessed.append("lengths")
        return 1 if self.size < 20 else 0.01 if self.size < 2000 else 0.001

    def _guess_diameter_unit(self, measured: Iterable[float]) -> float:
        if not (greatest := max(measured, default=0)):
            return self.length_unit
        self.guessed.append("diameters")
        ratio = min(max(self.size / _SLENDERNESS / greatest, 1e-3), 1e3)
        return self.length_unit * 10.0 ** round(math.log10(ratio))

    # ------------------------------------------------------------ places

    def _measured_lengths(self) -> dict[Segment, float]:
        """A coarser entity's length is shared by those segments of its first axis that have none."""
        lengths = {
            each: length
            for each in self.segments
            if (length := self._number(each.vertex, "length")) is not None and length >= 0
        }
        wholes = (
            [(whole, each) for each in self.segments for whole in each.opened()] if "length" in self.features else []
        )
        for whole, first in sorted(wholes, key=lambda pair: -pair[0].scale):
            if total := self._number(whole, "length"):
                run = _run(whole, first)
                lacking = [each for each in run if each not in lengths]
                rest = max(0, total - sum(lengths.get(each, 0) for each in run))
                lengths.update((each, rest / len(lacking)) for each in lacking)
        return lengths

    def _usual_length(self, axes: list[list[Segment]]) -> float:
        lengths = [length for length in self._lengths.values() if length > 0]
        for axis in axes:
            known = [(each.rank, self._points[each.vertex]) for each in axis if each.vertex in self._points]
            lengths += (math.dist(a, b) / (j - i) for (i, a), (j, b) in pairwise(known) if a != b)
        return _median(lengths) or _extent(list(self._points.values())) / 20

    def _base_point(self, segment: Segment) -> Point | None:
        """The coordinates of a coarser entity are those of its base."""
        return next((self._points[each] for each in segment.opened() if each in self._points), None)

    def _place(self, axis: list[Segment]) -> None:
        known = {place: self._points[each.vertex] for place, each in enumerate(axis) if each.vertex in self._points}
        for place in range(max(known, default=-1) + 1, len(axis)):  # past the last point, what it bears may have one
            borne = filter(None, (axis[place].successor, *axis[place].laterals))
            if point := next(filter(None, map(self._base_point, borne)), None):
                known[place] = point
        first = axis[0]
        at = first.bearer.top if first.bearer else self._base_point(first) or self._ground(axis, known)
        heading, stride, done = self._insertion(first), self._usual, 0
        for place, point in known.items():
            run, start = axis[done : place + 1], at
            shares = list(accumulate(self._lengths.get(each, self._usual) for each in run))
            for count, (segment, share) in enumerate(zip(run, shares, strict=True), 1):
                part = share / shares[-1] if shares[-1] else count / len(run)
                top = point if segment is run[-1] else along(start, along(point, start, -1), part)
                heading, at = _stretch(segment, at, top, heading), top
            if length := run[-1].length:  # a lone measured segment may stand for many internodes
                stride = length if run[1:] else min(length, self._usual)
            done = place + 1
        for segment in axis[done:]:
            heading = self._direction(segment) or heading
            top = along(at, heading, self._lengths.get(segment, stride))
            heading, at = _stretch(segment, at, top, heading), top

    def _ground(self, axis: list[Segment], known: dict[int, Point]) -> Point:
        """Where a plant with no base point stands: below its first point, or else in a row with the others."""
        if known:
            place, point = next(iter(known.items()))
            return along(point, _UP, -sum(self._lengths.get(each, self._usual) for each in axis[:place]))
        plant = axis[0].vertex.at_scale(1)
        return 20 * self._usual * self._plants.setdefault(plant, len(self._plants)), 0, 0

    def _angle(self, segment: Segment, quantity: str) -> float | None:
        if quantity not in self.features:
            return None
        angles = (self._number(each, quantity) for each in (segment.vertex, *segment.opened()))
        return next((math.radians(angle) for angle in angles if angle is not None), None)

    def _direction(self, segment: Segment) -> Point | None:
        """From Euler angles: the x axis, turned by BB about y and then by AA about z."""
        azimuth, dip = self._angle(segment, "azimuth"), self._angle(segment, "dip")
        if azimuth is None or dip is None:
            return None
        return math.cos(azimuth) * math.cos(dip), math.sin(azimuth) * math.cos(dip), -math.sin(dip)

    def _insertion(self, first: Segment) -> Point:
        bearer = first.bearer
        if bearer is None:
            return _UP
        tilt, roll = self._angle(first, "insertion"), self._angle(first, "roll")
        if tilt is None:
            tilt = math.radians(_INSERTION)
        if roll is None:
            roll = math.radians(_PHYLLOTAXIS * bearer.rank + 360 * first.birth / len(bearer.laterals))
        (hx, hy, hz), (ux, uy, uz) = bearer.heading, across(bearer.heading)
        side = (hy * uz - hz * uy, hz * ux - hx * uz, hx * uy - hy * ux)
        outward = along(along((0, 0, 0), (ux, uy, uz), math.cos(roll)), side, math.sin(roll))
        return along(along((0, 0, 0), bearer.heading, math.cos(tilt)), outward, math.sin(tilt))

    # ------------------------------------------------------------ diameters

    def _measured_diameters(self) -> dict[tuple[Segment, bool], float]:
        """By segment, and by whether it is at the top. A segment's own value comes before a coarser entity's."""
        measured: dict[tuple[Segment, bool], float] = {}
        wholes = [(whole, each) for each in self.segments for whole in (each.vertex, *each.opened())]
        for whole, first in sorted(wholes, key=lambda pair: pair[0].scale):
            if (base := self._number(whole, "base diameter") or 0) > 0:
                measured[first, False] = base
            if (top := self._number(whole, "diameter") or 0) > 0:
                if whole is not first.vertex and whole in self._points:  # it was measured where the point was taken
                    measured[first, False] = top
                else:
                    measured[_run(whole, first)[-1], True] = top
        return measured

    def _thicken(self, axes: list[list[Segment]], measured: dict[tuple[Segment, bool], float]) -> None:
        """Between measurements a diameter is linear in length; beyond them it follows the pipe model."""
        pipe = _median([diameter / math.sqrt(segment.tips) for (segment, _), diameter in measured.items()])
        if not pipe and self.segments:
            trunk = self.size * self.length_unit / _SLENDERNESS / self.diameter_unit
            pipe = trunk / math.sqrt(max(segment.tips for segment in self.segments))
        for axis in axes:
            heights = list(accumulate((each.length for each in axis), initial=0.0))
            marks = [
                (place + top, measured[each, top], each.tips)
                for place, each in enumerate(axis)
                for top in (False, True)
                if (each, top) in measured
            ]
            passed = 0
            for end, segment in enumerate(axis, 1):
                while passed < len(marks) and marks[passed][0] < end:
                    passed += 1
                if not marks:
                    most = segment.bearer.diameter if segment.bearer else math.inf
                    segment.diameter = min(pipe * math.sqrt(segment.tips), most)
                elif passed == len(marks):
                    segment.diameter = marks[-1][1] * math.sqrt(segment.tips / marks[-1][2])
                else:
                    (low, below, _), (high, above, _) = marks[max(passed - 1, 0)], marks[passed]
                    span = heights[high] - heights[low]
                    segment.diameter = above + (below - above) * ((heights[high] - heights[end]) / span if span else 0)


def _run(whole: Vertex, first: Segment) -> list[Segment]:
    """The segments of an entity, along the axis on which it begins."""
    run = [first]
    while (following := run[-1].successor) and following.vertex.at_scale(whole.scale) is whole:
        run.append(following)
    return run


def _stretch(segment: Segment, base: Point, top: Point, heading: Point) -> Point:
    """A segment of no length keeps the heading that it is given."""
    segment.base, segment.top, segment.length = base, top, math.dist(base, top)
    segment.heading = along((0, 0, 0), along(top, base, -1), 1 / segment.length) if segment.length > 1e-30 else heading
    return segment.heading


def _extent(points: list[Point]) -> float:
    return max((max(values) - min(values) for values in zip(*points, strict=True)), default=0)


def _median(values: list[float]) -> float:
    return sorted(values)[len(values) // 2] if values else 0

"""An MTG at its finest: the entities that have no components, as one tree of segments in the order of a string."""

from __future__ import annotations

from collections import defaultdict

from lplus.formats.mtg import Mtg, Vertex

Point = tuple[float, float, float]


class Segment:
    """The geometry is filled in by mtg_geometry, in the file's frame and units."""

    def __init__(self, vertex: Vertex, bearer: Segment | None, lateral: bool) -> None:
        self.vertex, self.bearer = vertex, bearer
        self.lateral = lateral  # it begins an axis
        self.order: int = bearer.order + lateral if bearer else 0
        self.rank: int = bearer.rank + 1 if bearer and not lateral else 1
        self.birth: int = len(bearer.laterals) if bearer and lateral else 0  # its number in its whorl
        self.place = 0  # among the segments
        self.closes = 0  # how many branches are complete after it
        self.tips = 0  # how many axes end at it or beyond it
        self.successor: Segment | None = None
        self.laterals: list[Segment] = []
        self.base = self.top = (0.0, 0.0, 0.0)
        self.heading = (0.0, 0.0, 1.0)
        self.length = self.diameter = 0.0

    def opened(self) -> list[Vertex]:
        """The coarser entities that begin with this segment, finest first."""
        before = set(self.bearer.vertex.upward()) if self.bearer else ()
        return [each for each in self.vertex.upward() if each is not self.vertex and each not in before]


def segments_of(mtg: Mtg) -> list[Segment]:
    """Each segment comes before its laterals, and those before its successor."""
    successors = {vertex.parent: vertex for vertex in reversed(mtg.vertices) if vertex.edge == "<"}
    tips: dict[Vertex, Vertex] = {}
    borne: dict[Vertex | None, list[tuple[Vertex, str]]] = defaultdict(list)
    for vertex in mtg.vertices[1:]:
        if not vertex.components:
            # Where the code joins only coarser entities, the finer ones are joined at the parent's tip.
            joined = next((each for each in vertex.upward() if each.parent), vertex)
            if joined.parent and joined.parent not in tips:
                tips[joined.parent] = _tip(joined.parent, successors)
            borne[joined.parent and tips[joined.parent]].append((vertex, joined.edge))
    segments: list[Segment] = []
    stack = [Segment(vertex, None, True) for vertex, _ in reversed(borne[None])]
    while stack:
        segment = stack.pop()
        segment.place = len(segments)
        segments.append(segment)
        for vertex, edge in borne.get(segment.vertex, ()):
            if edge == "<" and segment.successor is None:
                segment.successor = Segment(vertex, segment, False)
                stack.append(segment.successor)
            else:
                segment.laterals.append(Segment(vertex, segment, True))
        stack += reversed(segment.laterals)
    _count(segments)
    return segments


def axes_of(segments: list[Segment]) -> list[list[Segment]]:
    """Each axis comes after the one that bears it."""
    axes = [[segment] for segment in segments if segment.lateral]
    for axis in axes:
        while axis[-1].successor:
            axis.append(axis[-1].successor)
    return axes


def _tip(vertex: Vertex, successors: dict[Vertex | None, Vertex]) -> Vertex:
    while vertex.components:
        whole = vertex
        vertex = next(each for each in whole.components if each.parent is None or each.parent.complex is not whole)
        while (following := successors.get(vertex)) and following.complex is whole:
            vertex = following
    return vertex


def _count(segments: list[Segment]) -> None:
    ends: dict[Segment, Segment] = {}  # the last segment of all that each one carries
    for segment in reversed(segments):
        last = segment.successor or (segment.laterals[-1] if segment.laterals else None)
        ends[segment] = ends[last] if last else segment
        ends[segment].closes += segment.lateral
        segment.tips += segment.successor is None
        if segment.bearer:
            segment.bearer.tips += segment.tips

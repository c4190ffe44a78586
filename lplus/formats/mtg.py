"""A multiscale tree graph: one plant or several, described at nested scales."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

Value = int | float | str

UNITS = {"m": 1.0, "dm": 0.1, "cm": 0.01, "mm": 0.001}
NUMERIC = ("INT", "REAL")


class EntityClass(NamedTuple):
    scale: int
    decomposition: str = "FREE"
    indexation: str = "FREE"
    definition: str = "EXPLICIT"


class Connection(NamedTuple):
    """A line of DESCRIPTION: which classes one class may bear (+) or be followed by (<)."""

    left: str
    right: tuple[str, ...]
    edge: str
    most: int | None = None


class Feature(NamedTuple):
    type: str
    file: str = ""  # where the objects of a GEOMETRY, APPEARANCE or OBJECT feature are defined


class Vertex:
    """An entity. Its `parent` is at its own scale, and its `complex` is the entity that it is a part of."""

    __slots__ = "attributes complex components edge id index later line parent scale symbol".split()

    def __init__(self, id: int, symbol: str, index: int | None, complex: Vertex | None) -> None:
        self.id, self.symbol, self.index, self.complex = id, symbol, index, complex
        self.scale: int = complex.scale + 1 if complex else 0
        self.line = 0  #: of the file that it was read from
        self.parent: Vertex | None = None
        self.edge = ""  #: "<" if it follows its parent, "+" if its parent bears it, and empty if it has none
        self.components: list[Vertex] = []
        self.attributes: dict[str, Value] = {}  #: as first observed
        self.later: list[dict[str, Value]] = []  #: one for each `*` line

    @property
    def label(self) -> str:
        return f"{self.symbol}{'' if self.index is None else self.index}"

    def latest(self, feature: str) -> Value | None:
        """The value that was observed last."""
        for observation in reversed(self.later):
            if feature in observation:
                return observation[feature]
        return self.attributes.get(feature)

    def upward(self) -> Iterator[Vertex]:
        """This entity and those that it is a part of, up to its plant."""
        vertex = self
        while vertex.complex:
            yield vertex
            vertex = vertex.complex

    def at_scale(self, scale: int) -> Vertex | None:
        """This entity, or the one at a coarser scale that it is a part of."""
        vertex = self
        while vertex.scale > scale and vertex.complex:
            vertex = vertex.complex
        return vertex if vertex.scale == scale else None

    def __repr__(self) -> str:
        return f"<Vertex {self.id}: {self.label} at scale {self.scale}>"


class Mtg:
    """`vertices[0]` is the whole file, at scale 0; its components are the plants."""

    def __init__(self) -> None:
        self.classes = {"$": EntityClass(0, definition="IMPLICIT")}
        self.connections: list[Connection] = []
        self.features: dict[str, Feature] = {}
        self.vertices = [Vertex(0, "$", None, None)]
        self.length_unit: float | None = None  #: in metres, if the file says; the format itself has no units
        self.diameter_unit: float | None = None

    def add(
        self, symbol: str, index: int | None, complex: Vertex, parent: Vertex | None = None, edge: str = ""
    ) -> Vertex:
        """A new component of `complex`."""
        vertex = Vertex(len(self.vertices), symbol, index, complex)
        if parent:
            vertex.parent, vertex.edge = parent, edge
        complex.components.append(vertex)
        self.vertices.append(vertex)
        return vertex

    def at_scale(self, scale: int) -> list[Vertex]:
        return [vertex for vertex in self.vertices if vertex.scale == scale]

    def __repr__(self) -> str:
        return f"<Mtg of {len(self.vertices) - 1:,} entities at {max(each.scale for each in self.vertices)} scales>"

"""What the runtime asks of an engine. Any method that runs the model's code may raise Fault."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol

from lplus.compiled import RuleInfo
from lplus.interface import Module, Setting

Vector = tuple[float, float, float]
Values = tuple[Any, ...]  # a module's parameters, one for each of its columns


class Outcome(NamedTuple):
    """What a sweep has to report."""

    surplus: int = 0  # of SB over EB, in the whole string
    culprit: RuleInfo | None = None  # the first rule of this sweep to unbalance them
    too_deep: int | None = None  # the first kind of module to meet the maximum depth


class Drawn(NamedTuple):
    """A module that the turtle was given, and the turtle just after it."""

    kind: int
    values: Values
    origin: int  # the place in the string of the module that it came from
    nested: bool  # whether an interpretation rule produced it
    position: Vector
    heading: Vector
    left: Vector
    up: Vector
    stride: float
    width: float


class Engine(Protocol):
    def running(self) -> AbstractContextManager[object]:
        """Every call that runs the model's code is made inside this."""

    def has(self, entry: str) -> bool: ...

    def call(self, entry: str) -> int: ...

    def get(self, variable: str) -> Setting: ...

    def set(self, variable: str, value: Setting) -> None:
        """Does nothing if the model has no such variable."""

    def begin(self, ring: bool) -> Outcome:
        """Make the axiom the string."""

    def produce(self, group: int, forward: bool) -> Outcome: ...

    def decompose(self, group: int, depth: int) -> Outcome: ...

    def offers(self, group: int) -> list[float]:
        """The propensities of a Gillespie group's offers. `fire` must come next."""

    def fire(self, offer: int | None) -> Outcome: ...

    def interpret(self, group: int, view: int, depth: int, listed: Collection[int]) -> tuple[Outcome, list[Drawn]]:
        """Move the turtle over the string, which fills the queries, and list the modules of the kinds in `listed`."""

    def size(self) -> int: ...

    def kinds(self) -> Sequence[int]: ...

    def stray_bracket(self) -> int | None:
        """The place of the first EB that closes no branch."""

    def values(self, module: Module, places: Sequence[int]) -> list[Values]: ...

    def overwrite(self, module: Module, place: int, values: Values) -> None: ...

    def replace_string(self, modules: Sequence[tuple[Module, Values]]) -> None: ...

    def close(self) -> None: ...

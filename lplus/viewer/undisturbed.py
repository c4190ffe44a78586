"""Looking at a run without changing it."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from lplus.engines import values
from lplus.runtime.simulation import Simulation

_QUERIES = ("GetPos", "GetHead", "GetLeft", "GetUp")


@contextlib.contextmanager
def undisturbed(simulation: Simulation) -> Iterator[None]:
    """Puts back what drawing changes: variables, random streams, the choice of group and the answers to queries."""
    engine, derivation = simulation._string(), simulation._derivation
    memory, steering, kinds = engine.memory(), derivation.steering, engine.kind_array()
    before, events = _variables(memory), derivation.gillespie.progress
    choices = steering.group, steering.forward, steering.stopped, steering.fills_queries
    queries = [
        (module, places, engine.read_many(module, places).copy())
        for module in simulation._setup.interface.modules
        if module.name in _QUERIES and len(places := np.flatnonzero(kinds == module.kind))
    ]
    try:
        yield
    finally:
        if simulation._state != "failed":
            after = _variables(memory)
            if memory and (parts := [p for p in memory.shapes.variables if _changed(p.name, before, after)]):
                with memory.variables(True) as place:
                    values.write_parts(memory, place, parts, before)
            for module, places, table in queries:
                engine.write_many(module, places, table)
            steering.choose(*choices[:2])
            steering.stopped, steering.fills_queries = choices[2:]
            derivation.gillespie.progress = events


def _changed(name: str, before: dict[str, Any], after: dict[str, Any]) -> bool:
    return name in before and name in after and before[name] != after[name]


def _variables(memory: values.Memory | None) -> dict[str, Any]:
    """All but those that hold raw pointers and the like."""
    found: dict[str, Any] = {}
    if memory:
        with memory.variables(False) as place:
            for part in memory.shapes.variables:
                with contextlib.suppress(values.Unsavable):
                    found |= values.read_parts(memory, place, [part])
    return found

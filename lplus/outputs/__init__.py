"""Writes a simulation's results, in the format that a file's extension names."""

from __future__ import annotations

from lplus.diagnostics import Position, bad_input
from lplus.outputs.names import EXTENSIONS, PLANTS, extension, is_growth
from lplus.outputs.tables import write_series, write_table
from lplus.runtime.simulation import Simulation

__all__ = ["save", "write_series", "write_table"]


def save(simulation: Simulation, path: str, color_by: str | None = None) -> None:
    kind = extension(path)
    if is_growth(path):
        hint = "give lplus.pictures.animate a snapshot of each step"
        raise bad_input(Position(path), "growth cannot be saved from one moment of a simulation", hint)
    if kind == ".csv":
        write_series(simulation, path)
    elif kind == ".mtg":
        from lplus.outputs import mtg_output

        mtg_output.write(simulation, path)
    elif kind in PLANTS:
        from lplus.outputs import pictures

        pictures.save(pictures.snapshot(simulation, color_by=color_by), path)
    else:
        raise bad_input(Position(path), "cannot write this kind of file", f"known kinds: {' '.join(EXTENSIONS)}")

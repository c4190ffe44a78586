"""Pictures of several plants, or of one at several steps, with one camera and one scale of colours.

>>> shots = [pictures.snapshot(simulation.step(50), title=f"day {simulation.steps}") for _ in range(3)]
>>> pictures.side_by_side(shots).save("growth.png")
"""

from lplus.outputs.pictures import animate, render, save, side_by_side, snapshot
from lplus.outputs.snapshots import Snapshot

__all__ = ["Snapshot", "animate", "render", "save", "side_by_side", "snapshot"]

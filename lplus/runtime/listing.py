"""lpfg's .str file: the commands that the turtle is given, one a line."""

from __future__ import annotations

from lplus import builtins
from lplus.runtime.simulation import Simulation

_LISTINGS = {module.kind: module.listing for module in builtins.MODULES.values() if module.listing}


def turtle_commands(simulation: Simulation) -> str:
    companions = simulation._setup.companions
    views = len(companions.view.windows) if companions else 0
    lines = []
    for view in range(max(1, views)):
        lines += [f"View: {view}"] * (views > 1)
        for drawn in simulation._draw(view, _LISTINGS):
            listing = _LISTINGS[drawn.kind]
            if "{stride" in listing and drawn.stride < 0:  # the line was too short to draw
                listing = listing.partition("\n")[0]
            lines.append(listing.format(*drawn.values, stride=drawn.stride, radius=drawn.width / 2))
    return "".join(f"{line}\n" for line in lines)

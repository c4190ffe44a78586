"""Spheres, disks, rings, rhombi, triangles, labels and the axes of Orient."""

from __future__ import annotations

import numpy as np

from lplus.geometry import shapes
from lplus.geometry.scene import Label, Lines
from lplus.geometry.vectors import Array, across
from lplus.geometry.workshop import Workshop, groups

_ROUND = ("Sphere", "Sphere0", "Circle", "Circle0", "CircleFront", "CircleFront0", "CircleB", "CircleFrontB")
NAMES = (*_ROUND, "Rhombus", "Triangle", "Orient", "Label")


def draw(shop: Workshop) -> None:
    for name, modules, numbers in shop.found("Rhombus", "Triangle"):
        shape = shapes.rhombus() if name == "Rhombus" else shapes.triangle()
        axes = shop.frames(modules)
        axes[:, :2] *= (numbers[:, ::-1] if name == "Rhombus" else numbers)[:, :, None]
        shop.place(shape, modules, axes)
    for name, modules, numbers in shop.found(*_ROUND):
        radii = numbers[:, 0] if numbers.size else shop.column("width", modules) / 2
        modules, radii = modules[radii > 0], radii[radii > 0]
        for (sides,), chosen in groups(shop.sides(modules)):
            _round(shop, name, sides, modules[chosen], radii[chosen, None, None])
    for _, modules, _ in shop.found("Orient"):
        starts = shop.column("position", modules)
        for colour, axis in enumerate(("heading", "left", "up"), 1):
            ends = np.stack([starts, starts + shop.column(axis, modules)], axis=1)
            shop.scene.lines.append(Lines(ends, np.ones(len(ends), "f"), modules, np.full(len(ends), -colour, "i")))
    for module in shop.drawing.where("Label").tolist():
        drawn = shop.drawing[module]
        shop.scene.labels.append(Label(drawn.values[0], np.array(drawn.position, "f"), module, drawn.colour))


def _round(shop: Workshop, name: str, sides: int, modules: Array, radii: Array) -> None:
    if name.startswith("Sphere"):
        shop.place(shapes.sphere(sides), modules, np.eye(3) * radii)
        return
    frames = shop.frames(modules)
    if "Front" in name:
        right = across(shop.facing)
        frames[:] = right, np.cross(shop.facing, right), shop.facing
    if not name.endswith("B"):
        shop.place(shapes.disk(sides), modules, frames * radii)
        return
    solid = shop.view.line_style == "cylinder"
    base, spread = shapes.ring(sides, solid)
    # As in lpfg, a solid ring is twice as thick as a flat one is wide.
    reach = shop.column("width", modules)[:, None, None] * (1 if solid else 0.5)
    vertices = (base.vertices * radii + spread * reach) @ frames + shop.column("position", modules)[:, None]
    shop.add(modules, vertices, base.normals @ frames, base.faces)

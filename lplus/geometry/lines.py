"""Lines in their three styles, and generalised cylinders."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from lplus import builtins
from lplus.geometry import shapes
from lplus.geometry.polygons import triangulated
from lplus.geometry.scene import NO_TEXTURE, Lines, Shape
from lplus.geometry.vectors import Array, dot, unit
from lplus.geometry.workshop import Workshop, groups

STROKES = ("F", "G", *(name for name in builtins.MODULES if name.startswith("Line")))
NAMES = (*STROKES, "StartGC", "PointGC", "EndGC")
_PLAIN_PIXELS = 1.5
_ENDS = ("start", "end")


class _Sections(NamedTuple):
    """Cross-sections of tubes."""

    centres: Array
    lefts: Array
    ups: Array
    pens: Array  # the modules whose widths and contours they have


def draw(shop: Workshop) -> None:
    modules = shop.drawing.where(*STROKES)
    is_line = shop.drawing.kinds[modules] >= builtins.MODULES["LineTo"].kind
    modules = modules[~is_line | (shop.column("stride", modules) >= 0)]
    if shop.view.line_style == "pixel":
        _pixels(shop, modules, np.maximum(shop.column("width", modules), 1))
    elif shop.view.line_style == "polygon":
        _ribbons(shop, modules)
    else:
        if shop.plain:  # the first width, 1, is no guide to the model's scale
            sized = shop.column("sized", modules) > 0
            _pixels(shop, modules[~sized], np.full((~sized).sum(), _PLAIN_PIXELS, "f"))
            modules = modules[sized]
        _tubes(shop, modules)
        if shop.view.capped_cylinders:
            _end_caps(shop)


def _ends(shop: Workshop, modules: Array) -> Array:
    return np.stack([shop.column("start", modules), shop.column("position", modules)], axis=1)


def _pixels(shop: Workshop, modules: Array, widths: Array) -> None:
    if len(modules):
        shop.scene.lines.append(Lines(_ends(shop, modules), widths, modules, shop.column("colour", modules)))


def _ribbons(shop: Workshop, modules: Array) -> None:
    headings = [np.cross(shop.column(f"{end}_left", modules), shop.column(f"{end}_up", modules)) for end in _ENDS]
    sides = unit(np.cross(np.stack(headings, axis=1), shop.facing)) * shop.column("width", modules)[:, None, None] / 2
    vertices = _ends(shop, modules)[:, :, None] + sides[:, :, None] * np.array([[-1], [1]])
    shop.add(modules, vertices.reshape(-1, 4, 3), shop.facing, shapes.grid_faces(2, 2))


def _samples(shop: Workshop, pens: Array) -> Array:
    """Vertices round a section, the first counted twice if it is closed: ContourSides(n) gives n - 1 sides."""
    own = np.array([each.samples or shop.view.contour_sides + 1 for each in shop.contours])
    sides = shop.column("sides", pens)
    return np.where(sides > 0, sides, own[shop.column("contour", pens)])


def _outline(shop: Workshop, contour: int, samples: int) -> tuple[Array, Array]:
    """Vertices and normals, as left, up and heading."""
    outline = shop.contours[contour].outline(samples)
    return np.array(outline.vertices, "f"), np.array(outline.normals, "f")


def _outlines(shop: Workshop, pens: Array, samples: int) -> tuple[Array, Array]:
    ids = np.stack([shop.column("contour", pens), shop.column("second_contour", pens)])
    used, places = np.unique(ids, return_inverse=True)
    table = np.array([_outline(shop, each, samples) for each in used.tolist()])
    first, second = table[places.reshape(ids.shape)]
    mixed = first + (second - first) * shop.column("blend", pens)[:, None, None, None]
    return mixed[:, 0], mixed[:, 1]


def _axes(shop: Workshop, sections: _Sections) -> tuple[Array, Array]:
    """Each section's frame, and its size along each axis."""
    frames = np.stack([sections.lefts, sections.ups, np.cross(sections.lefts, sections.ups)], axis=1)
    width, depth = (shop.column(name, sections.pens) / 2 for name in ("width", "depth"))
    return frames, np.stack([width, depth, np.ones_like(width)], axis=1)[:, None]


def _rings(shop: Workshop, sections: _Sections, samples: int) -> tuple[Array, Array]:
    points, normals = _outlines(shop, sections.pens, samples)
    frames, sizes = _axes(shop, sections)
    tilts = shop.column("tilt", sections.pens)[:, None, None]
    normals = unit(normals) * np.cos(tilts) + np.array([0, 0, 1], "f") * np.sin(tilts)
    return (points * sizes) @ frames + sections.centres[:, None], normals @ frames


def _last_sections(shop: Workshop, modules: Array) -> _Sections:
    return _Sections._make([*(shop.column(name, modules) for name in ("position", "end_left", "end_up")), modules])


def _first_sections(shop: Workshop, modules: Array) -> _Sections:
    own = [*(shop.column(name, modules) for name in ("start", "start_left", "start_up")), modules]
    rings = shop.column("from_ring", modules)
    for mine, earlier in zip(own[:3], _last_sections(shop, rings[rings >= 0]), strict=False):
        mine[rings >= 0] = earlier
    return _Sections._make([*own[:3], np.where(rings >= 0, rings, modules)])


def _tube_faces(samples: int) -> Array:
    return shapes.grid_faces(2, samples)[:, ::-1]  # the circle runs clockwise about the heading


def _tubes(shop: Workshop, modules: Array) -> None:
    """A tube that neither bends nor tapers is an instance of its contour's prism."""
    straight = (shop.column("from_ring", modules) < 0) & (shop.column("texture", modules) < 0)
    straight &= shop.column("blend", modules) == 0
    for axis in ("left", "up"):
        straight &= (shop.column(f"start_{axis}", modules) == shop.column(f"end_{axis}", modules)).all(axis=1)
    prisms = modules[straight & (shop.column("stride", modules) != 0)]
    for (contour, samples), chosen in groups(shop.column("contour", prisms), _samples(shop, prisms)):
        first = _first_sections(shop, prisms[chosen])
        frames, sizes = _axes(shop, first)
        axes = frames * sizes.swapaxes(1, 2)
        axes[:, 2] = shop.column("position", first.pens) - first.centres
        shop.place(_prism(shop, contour, samples), first.pens, axes, positions=first.centres)
    others = modules[~straight]
    for (samples,), chosen in groups(_samples(shop, _first_sections(shop, others).pens)):
        _bent_tubes(shop, others[chosen], samples)


def _prism(shop: Workshop, contour: int, samples: int) -> Shape:
    points, normals = _outline(shop, contour, samples)
    top = points + [0, 0, 1]
    parts = [shapes.shape([points, top], [normals, normals], shapes.grid_uvs(2, samples), _tube_faces(samples))]
    if shop.plain and shop.contours[contour].closed and samples > 3:
        faces, uvs = triangulated(points[None, :-1])[0], points[:-1, :2]
        parts += [
            shapes.shape(points[:-1], (0, 0, -1), uvs, faces),
            shapes.shape(top[:-1], (0, 0, 1), uvs, faces[:, ::-1]),
        ]
    return shapes.merged(parts)


def _bent_tubes(shop: Workshop, modules: Array, samples: int) -> None:
    rings = [_rings(shop, sections(shop, modules), samples) for sections in (_first_sections, _last_sections)]
    vertices, normals = (np.stack(each, axis=1) for each in zip(*rings, strict=True))
    if shop.view.tapered_cylinders:  # the normals lean with the wall
        along = unit(vertices[:, 1:] - vertices[:, :1])
        normals = unit(normals - along * dot(normals, along)[..., None])
    uvs = np.tile(shapes.grid_uvs(2, samples), (len(modules), 1, 1, 1))
    uvs[..., 1] = np.stack([shop.column("start_v", modules), shop.column("texture_v", modules)], axis=1)[..., None]
    size, textures = (len(modules), 2 * samples, -1), np.maximum(shop.column("texture", modules), NO_TEXTURE)
    shop.add(modules, vertices.reshape(size), normals.reshape(size), _tube_faces(samples), uvs.reshape(size), textures)


def _end_caps(shop: Workshop) -> None:
    starts, ends = shop.drawing.where("StartGC"), shop.drawing.where("EndGC")
    ends = ends[shop.column("from_ring", ends) >= 0]
    closed = np.array([each.closed for each in shop.contours])
    for modules, pens, way in ((starts, starts, -1), (ends, shop.column("from_ring", ends), 1)):
        capped = closed[shop.column("contour", pens)] & (shop.column("sized", pens) >= shop.plain)
        modules, pens = modules[capped], pens[capped]
        keys = [shop.column(name, pens) for name in ("contour", "second_contour", "blend")]
        for (samples, *_), chosen in groups(_samples(shop, pens), *keys):
            if samples > 3:
                sections = _last_sections(shop, pens[chosen])
                faces = triangulated(_outlines(shop, pens[chosen[:1]], samples)[0][:, :-1])[0]
                normals = way * np.cross(sections.lefts, sections.ups)[:, None]
                shop.add(modules[chosen], _rings(shop, sections, samples)[0][:, :-1], normals, faces[:, ::-way])

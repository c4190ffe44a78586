"""A plant at one moment, kept apart from its simulation."""

from __future__ import annotations

import math
import os
import pickle
import tempfile
import weakref
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lplus import geometry
from lplus.companions import view as view_file
from lplus.diagnostics import Position, RunError, bad_input
from lplus.engines.drawing import Drawing
from lplus.geometry import Scene
from lplus.geometry.builder import PLAIN_VIEW, view_of
from lplus.geometry.vectors import Array
from lplus.outputs import colouring
from lplus.render import camera
from lplus.render.look import Look, look_of, look_of_values
from lplus.runtime.simulation import Simulation

_SIDES = ((600, 32), (3000, 16), (20_000, 10))  # up to so many modules, so many sides; a small plant is seen close up
_DIRECTIONS = 400


class Sight(NamedTuple):
    """What a camera needs to know of one window."""

    window: view_file.Window
    outline: Array  # points that stand for the whole plant; none if nothing is drawn
    axes: Array | None  # the camera's, unless they are ours to choose
    eye: Array | None  # where a Camera module is


class Spool:
    """Keeps scenes in a temporary file: all the frames of a large tree would not fit in memory."""

    def __init__(self) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def put(self, content: object) -> int:
        start = self._file.seek(0, os.SEEK_END)
        try:
            pickle.dump(content, self._file, pickle.HIGHEST_PROTOCOL)
        except OSError as error:
            cause = f"cannot keep the frames here: {error.strerror}"
            raise bad_input(Position(tempfile.gettempdir()), cause, "take fewer, or set TMPDIR") from error
        return start

    def get(self, start: int) -> list[tuple[Scene, Array | None]]:
        self._file.seek(start)
        return pickle.load(self._file)  # type: ignore[no-any-return]


@dataclass(repr=False)
class Snapshot:
    """A plant as it was drawn at one step. Made by `lplus.pictures.snapshot`."""

    step: int
    title: str
    color_by: str | None
    look: Look
    sights: list[Sight] = field(default_factory=list)
    limits: tuple[float, float] = (math.inf, -math.inf)  # of the coloured values
    _content: list[tuple[Scene, Array | None]] = field(default_factory=list)
    _spooled: tuple[Spool, int] | None = None

    def spool(self, spool: Spool) -> None:
        self._spooled, self._content = (spool, spool.put(self._content)), []

    def scenes(self, limits: tuple[float, float]) -> Iterator[Scene]:
        """One for each window, with values coloured between these limits."""
        for scene, values in self._spooled[0].get(self._spooled[1]) if self._spooled else self._content:
            yield scene if values is None else colouring.recoloured(scene, values, *limits)

    def __repr__(self) -> str:
        return f"<Snapshot at step {self.step}>"


def take(
    simulation: Simulation,
    color_by: str | None,
    title: str,
    angles: tuple[float, float] | None,
    look: Look | None = None,
) -> Snapshot:
    """`look` is that of an earlier snapshot of the same run, which saves reading its textures again."""
    setup, engine = simulation._setup, simulation._string()
    coloured = colouring.find_field(setup.interface, color_by) if color_by else None
    if look is None:
        look = look_of_values(view_of(setup.companions)) if coloured else look_of(setup.companions)
    shot = Snapshot(simulation.steps, title, color_by, look)
    for number, window in enumerate(look.view.windows or [view_file.Window()]):
        drawing = simulation._draw(number, geometry.KINDS)
        if not isinstance(drawing, Drawing):
            raise bad_input(Position(setup.path), "the model called exit() while it was being drawn")
        axes, eye = _pose(drawing, look.view, window, angles)
        scene = _scene(simulation, drawing, look.view, axes)
        points = scene.points()
        if look.view is not PLAIN_VIEW:  # lpfg makes room for moves too
            moves = drawing.rows[drawing.where("f")]
            points = np.vstack(
                [points, moves["position"], moves["position"] - moves["heading"] * moves["stride"][:, None]]
            )
        shot.sights.append(Sight(window, _outline(points), axes, eye))
        values = colouring.values_of(coloured, engine, scene) if coloured else None
        if values is not None and len(known := values[~np.isnan(values)]):
            shot.limits = min(shot.limits[0], float(known.min())), max(shot.limits[1], float(known.max()))
        shot._content.append((scene, values))
    return shot


def _pose(
    drawing: Drawing, view: view_file.View, window: view_file.Window, angles: tuple[float, float] | None
) -> tuple[Array | None, Array | None]:
    if angles:
        return camera.orbit(*angles), None
    if len(found := drawing.where("Camera")):
        turtle = drawing[int(found[-1])]
        return camera.axes_of(turtle.heading, turtle.up), np.array(turtle.position)
    given = window.camera or view_file.Camera()
    return None if view is PLAIN_VIEW else camera.axes_of(given.direction, given.up), None


def _scene(simulation: Simulation, drawing: Drawing, view: view_file.View, axes: Array | None) -> Scene:
    setup = simulation._setup
    try:
        scene = geometry.build(
            drawing,
            setup.companions,
            sides=next((sides for most, sides in _SIDES if len(drawing) <= most), None) if view is PLAIN_VIEW else None,
            facing=(0, 0, 1) if axes is None else axes[2],
            contours=simulation._host.edited_contours(),
        )
    except RunError as error:
        cause = error.diagnostics[0]
        message = f"{cause.message}, at step {simulation.steps}"
        raise RunError(cause._replace(position=Position(setup.path), message=message)) from error
    for warning in scene.warnings:
        simulation._warn(warning)
    return scene


def _outline(points: Array) -> Array:
    """Few points that reach nearly as far as these in every direction, and exactly as far along the axes."""
    if len(points) <= _DIRECTIONS:
        return points.astype("d")
    low, high = camera.extent(points)
    kept = [extreme(points[:, axis]) for axis in range(3) for extreme in (np.argmin, np.argmax)]
    cells = ((points - low.astype("f")) * (127.9 / ((high - low).max() or 1))).astype("i") @ np.array(
        [1, 1 << 7, 1 << 14], "i"
    )
    one_each = np.full(1 << 21, -1)
    one_each[cells] = np.arange(len(points))
    sample = points[one_each[one_each >= 0]]
    ways = np.random.default_rng(0).normal(size=(_DIRECTIONS, 3)).astype("f")
    return np.vstack([points[kept], sample[[(sample @ way).argmax() for way in ways]]]).astype("d")

"""`.a` files: which steps become frames. A batch run is not affected by them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from lplus.companions.commands import obey
from lplus.companions.text import Line, read_lines
from lplus.diagnostics import Diagnostic


class Animation(NamedTuple):
    first_frame: int = 0
    last_frame: int | None = None  # None is the derivation length
    step: int = 1
    swap_interval: int = 0  # hundredths of a second
    double_buffer: bool = True
    clear_between_frames: bool = True
    hcenter_between_frames: bool = False
    scale_between_frames: bool = False
    new_view_between_frames: bool = False
    display_on_request: bool = False
    frame_numbers: str = "consecutive"  # or "stepno"
    frame_dump_path: str = ""


_READERS: dict[str, Callable[[Line, str], object]] = {
    "first frame": lambda line, name: line.integer(name, 0),
    "last frame": lambda line, name: frame if (frame := line.integer(name)) >= 0 else None,
    "step": lambda line, name: line.integer(name, 1),
    "swap interval": Line.integer,
    "double buffer": Line.switch,
    "clear between frames": Line.switch,
    "hcenter between frames": Line.switch,
    "scale between frames": Line.switch,
    "new view between frames": Line.switch,
    "display on request": Line.switch,
    "frame numbers": lambda line, name: line.choice(name, "consecutive", "stepno"),
    "frame dump path": lambda line, _: line.text,
}


def read_animation(path: str, warnings: list[Diagnostic]) -> Animation:
    fields: dict[str, Any] = {}

    def setting(name: str, line: Line) -> None:
        fields[name.replace(" ", "_")] = _READERS[name](line, name)

    obey(read_lines(path, comments=True), dict.fromkeys(_READERS, setting), warnings)
    return Animation(**fields)

"""lplus in Jupyter: a simulation shows itself, and after `%load_ext lplus` a `%%lplus` cell compiles a model."""

from __future__ import annotations

import base64
import functools
import io
import keyword
import os
import re
import shlex
import sys
import tempfile
from html import escape
from typing import TYPE_CHECKING, Any

from lplus import extras, files
from lplus.diagnostics import LplusError, bad_input, plural
from lplus.model import Model, load
from lplus.runtime.simulation import Simulation

if TYPE_CHECKING:
    from lplus.outputs.snapshots import Snapshot

__all__ = ["turntable"]

_SIZE = (420, 420)
_USAGE = "write %%lplus [NAME] [COMPANION ...] [-D MACRO=VALUE ...]"
_INCLUDE = re.compile(r'^([ \t]*#[ \t]*include[ \t]*")([^"\n]+)"', re.MULTILINE)


def turntable(simulation: Simulation, *, color_by: str | None = None, height: int = 480) -> object:
    """The plant, for a cell's output, in a frame in which it can be turned and zoomed."""
    from lplus.outputs import html
    from lplus.outputs.stage import Stage

    display = extras.require("IPython.display", "notebook", "showing a plant in a notebook")
    shot = _snapshot(simulation, color_by)
    page = html.page(Stage([shot], _SIZE, None, True), shot, os.path.basename(simulation._setup.path))
    style = f"width:100%;height:{int(height)}px;border:0"
    return display.HTML(f'<div><iframe sandbox="allow-scripts" style="{style}" srcdoc="{escape(page)}"></iframe></div>')


def _snapshot(simulation: Simulation, color_by: str | None = None) -> Snapshot:
    from lplus import pictures
    from lplus.viewer.undisturbed import undisturbed

    with undisturbed(simulation):
        return pictures.snapshot(simulation, color_by=color_by)


def summary(simulation: Simulation) -> str:
    """HTML of the plant, beside the latest value of each record."""
    caption, picture = f"{os.path.basename(simulation._setup.path)}, step {simulation.steps}", ""
    if simulation._state in ("failed", "closed"):
        caption += f", {simulation._state}"
    else:
        caption += f", {plural(len(simulation), 'module')}"
        try:
            picture = _picture(simulation)
        except LplusError as error:
            picture = f"<pre>{escape(str(error))}</pre>"
    rows = "".join(
        f"<tr><td>{escape(each.name)}</td><td>{values[-1]:.6g}</td><td>{escape(each.unit)}</td></tr>"
        for each in simulation._setup.interface.records
        if (values := simulation._series[each.name])
    )
    table = f'<div style="max-height:{_SIZE[1]}px;overflow:auto"><table>{rows}</table></div>'
    return f'<b>{escape(caption)}</b><div style="display:flex;flex-wrap:wrap;gap:1em">{picture}{table}</div>'


def _picture(simulation: Simulation) -> str:
    from lplus import pictures

    shot, file = _snapshot(simulation), io.BytesIO()
    if not any(len(sight.outline) for sight in shot.sights):
        return f"<p>{escape(' '.join(simulation.names()[:60]))}{' …' * (len(simulation) > 60)}</p>"
    pictures.render([shot], size=_SIZE)[0].save(file, "PNG")
    return f'<div><img alt="the plant" src="data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"></div>'


def register(shell: Any) -> None:
    def lplus(line: str, cell: str) -> None:
        """Compile the cell as an L+C model: %%lplus [NAME] [COMPANION ...] [-D MACRO=VALUE ...]

        The model is given to the variable NAME, or to `model`.
        """
        try:
            name, model = _compile(line, cell)
        except LplusError as error:
            lines = _without_folder(str(error)).split("\n")
            error._render_traceback_ = lambda: lines  # type: ignore[attr-defined]  # IPython shows this instead
            raise
        for warning in model.warnings:
            print(_without_folder(str(warning)), file=sys.stderr)
        shell.user_ns[name] = model

    shell.register_magic_function(lplus, "cell")


@functools.cache
def _cells() -> tempfile.TemporaryDirectory[str]:
    """Each cell stays a file for as long as the kernel runs, since an engine compiles it only when it is needed."""
    return tempfile.TemporaryDirectory(prefix="lplus-cells-")


def _without_folder(text: str) -> str:
    return re.sub(re.escape(_cells().name) + r"[/\\]\w+[/\\]", "", text)


def _compile(line: str, cell: str) -> tuple[str, Model]:
    try:
        words = shlex.split(line.replace("\\", "\\\\") if os.name == "nt" else line)
    except ValueError as error:
        raise bad_input(None, f"cannot read the cell's first line: {str(error).lower()}", _USAGE) from None
    name = words.pop(0) if words and words[0].isidentifier() else "model"
    if keyword.iskeyword(name) or name == "lplus":
        raise bad_input(None, f"a model cannot be called '{name}'", _USAGE)
    companions, defines = [], {}
    while words:
        word = words.pop(0)
        if word.startswith("-D") and (word[2:] or words):
            macro, equals, value = (word[2:] or words.pop(0)).partition("=")
            defines[macro] = value if equals else "1"
        elif word.startswith("-"):
            raise bad_input(None, f"cannot use '{word}' here", _USAGE)
        else:
            companions.append(word)
    path = os.path.join(tempfile.mkdtemp(dir=_cells().name), f"{name}.lplus")
    files.write(path, "\n" + _INCLUDE.sub(_beside_notebook, cell))  # the cell's first line is the magic's
    return name, load(path, *companions, defines=defines)


def _beside_notebook(include: re.Match[str]) -> str:
    found = files.locate("", include[2])
    return f'{include[1]}{os.path.abspath(found).replace(os.sep, "/")}"' if found else include[0]

"""Recorded series: read from CSV files as spreadsheets save them, and drawn a panel a record."""

from __future__ import annotations

import csv
import io
import math
import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from lplus import files
from lplus.diagnostics import Diagnostic, Position, bad_input, plural

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf")
MOST_PANELS = 48
LARGEST = 1e300  # matplotlib overflows as it places ticks beyond this

_SEPARATORS = ",;\t|"
_MISSING = ("NA", "N/A", "#N/A")  # as R and spreadsheets write a gap
_MOST_TITLE_LINES = 20
_PANEL_INCHES = (4.2, 2.5)
_DOTS_PER_INCH = 110
_MOST_MARKERS = 30
_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#000000")  # told apart by most eyes
_DASHES = ("-", "--", "-.", ":")  # so that a run shows through another that has the same values
_STYLE: dict[Any, object] = {
    "text.parse_math": False,  # names and units are the user's text, whatever is in them
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "grid.alpha": 0.25,
    "svg.fonttype": "none",
    "svg.hashsalt": "lplus",  # with no date either, the same series give the same file
}
_NO_DATE: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class Run(NamedTuple):
    """The records of one run. NaN is a gap."""

    label: str
    columns: Mapping[str, Sequence[float]]


# ---------------------------------------------------------------- reading


class _Cell(NamedTuple):
    text: str
    column: str
    position: Position


def _notation(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands}' \u00a0\u202f\u2019]\d{{3}})+|\d+)"
    number = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{number}|nan|inf)", re.IGNORECASE | re.ASCII)


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


def _number(text: str, decimal: str) -> float | None:
    text = text.replace("\u2212", "-")
    if not _NOTATIONS[decimal].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\w{decimal}]", "", text).replace(",", "."))


def _is_number(text: str) -> bool:
    return any(_number(text, decimal) is not None for decimal in _NOTATIONS)


def read_series(path: str, warn: Callable[[Diagnostic], object]) -> dict[str, list[float]]:
    """The columns of a CSV file, by their headings. An empty cell is NaN, and a column of text is left out."""
    lines = files.read_text(path).split("\n")
    if any("\0" in line for line in lines):
        raise bad_input(Position(path), "this is not a text file", "save it as CSV")
    first, separator = _find_header(path, lines)
    rows = _rows(path, lines, first, separator)
    position, names = next(rows)
    while not names[-1]:
        names.pop()
    _check_header(position, names)
    cells = []
    for position, row in rows:
        extra = any(row[len(names) :])
        if extra or len(row) < len(names):
            found, named = plural(len(row), "value"), plural(len(names), "name")
            hint = "if it has decimal commas, save it with semicolons between cells" * (extra and separator == ",")
            raise bad_input(position, f"this row has {found}, but the header has {named}", hint)
        # A column with no name is a margin, or row numbers that another program added.
        cells += [_Cell(text, name, position) for text, name in zip(row, names, strict=False) if name]
    if not cells:
        raise bad_input(Position(path), "there are no rows under the header")
    cells = [cell._replace(text="") if cell.text.upper() in _MISSING else cell for cell in cells]
    numeric = {cell.column for cell in cells if _is_number(cell.text)}
    notes = dict.fromkeys(cell.column for cell in cells if numeric and cell.text and cell.column not in numeric)
    for name in notes:
        warn(Diagnostic(Position(path), f"column '{name}' has no numbers, and is left out", severity="warning"))
    cells = [cell for cell in cells if cell.column not in notes]
    decimal = _decimal_mark(cells, separator)
    columns: dict[str, list[float]] = {name: [] for name in names if name and name not in notes}
    for cell in cells:
        value = _number(cell.text, decimal)
        columns[cell.column].append(math.nan if value is None else value)
    return columns


def _find_header(path: str, lines: Sequence[str]) -> tuple[int, str]:
    """The header's line and separator. Of the lines above the first number, it is the one with the most names."""
    best: tuple[int, str] | None = None
    most = 0
    for number, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if line.lstrip().startswith("#") or re.fullmatch(r'"?sep=."?', line.strip(" "), re.IGNORECASE):
            continue
        splits = {each: [text for text in _split(path, number, line, each) if text] for each in _SEPARATORS}
        if not all(splits.values()):
            continue
        separator = max(splits, key=lambda each: len(splits[each]))
        names = splits[separator]
        if all(map(_is_number, names)) and best is None:
            raise bad_input(Position(path, number + 1), "the first row must name the columns")
        if (any if most > 1 else all)(map(_is_number, names)):  # the first row of values
            break
        if len(names) > most:
            # With one column, a comma can only be part of a number.
            best, most = (number, separator if len(names) > 1 or separator in line else ";"), len(names)
    if best is None:
        raise bad_input(Position(path), "there is no header in this file", "write one with 'lplus run MODEL -o FILE'")
    return best


def _split(path: str, number: int, line: str, separator: str) -> list[str]:
    try:
        return [text.strip() for text in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error as error:
        raise bad_input(Position(path, number + 1), f"this is not CSV: {error}") from error


def _rows(path: str, lines: Sequence[str], first: int, separator: str) -> Iterator[tuple[Position, list[str]]]:
    for number, line in enumerate(lines[first:], first):
        row = _split(path, number, line, separator)
        if any(row) and not line.lstrip().startswith("#"):
            yield Position(path, number + 1), row


def _check_header(position: Position, names: Sequence[str]) -> None:
    seen = set()
    for name in filter(None, names):
        if name in seen:
            raise bad_input(position, f"two columns are called '{name}'")
        seen.add(name)


def _decimal_mark(cells: Sequence[_Cell], separator: str) -> str:
    """Point or comma, as shown by the cells that can be read in one way only."""
    proof: dict[str, _Cell] = {}
    doubtful = None
    for cell in cells:
        readings = {mark: value for mark in _NOTATIONS if (value := _number(cell.text, mark)) is not None}
        if cell.text and not readings:
            raise bad_input(cell.position, f"{cell.text[:40]!r} in column '{cell.column}' is not a number")
        if len(readings) == 1:
            proof.setdefault(next(iter(readings)), cell)
        elif readings and readings["."] != readings[","] and ("," in cell.text or "." in cell.text):
            if separator == "," and "." in cell.text:  # as lplus writes it
                proof.setdefault(".", cell)
            doubtful = doubtful or cell
    if len(proof) > 1:
        earlier, later = proof.values()
        message = f"'{later.text}' and '{earlier.text}' on line {earlier.position.line} have different decimal marks"
        raise bad_input(later.position, message, "use points throughout, or commas throughout")
    if doubtful and not proof:
        message = f"the mark in '{doubtful.text}' could be a decimal mark or separate thousands"
        raise bad_input(doubtful.position, message, "save it with decimal points, and commas between cells only")
    return next(iter(proof), ".")


# ---------------------------------------------------------------- drawing


def write(path: str, runs: Sequence[Run], x: str | None, panels: Sequence[str], units: Mapping[str, str]) -> list[str]:
    """Draw each of `panels` against `x`, or against the step if that is None. Returns what matplotlib warned of."""
    import matplotlib

    if len(panels) > MOST_PANELS:
        raise bad_input(None, f"{len(panels):,} panels are more than the {MOST_PANELS} that fit", "choose with --y")
    for run in runs:
        for name in [x or "", *panels]:
            if any(LARGEST < abs(value) < math.inf for value in run.columns.get(name, ())):
                raise bad_input(None, f"'{name}' of {run.label} is too large to draw: it goes beyond {LARGEST:g}")
    kind = os.path.splitext(f"_{os.path.basename(path)}")[1][1:].lower()
    picture = io.BytesIO()  # the PDF writer seeks, which a pipe cannot
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        _figure(runs, x, panels, units).savefig(picture, format=kind, dpi=_DOTS_PER_INCH, metadata=_NO_DATE.get(kind))
    with files.replacing(path) as file:
        file.write(picture.getvalue())
    return list(dict.fromkeys(str(each.message) for each in caught if each.category is UserWarning))


def _figure(runs: Sequence[Run], x: str | None, panels: Sequence[str], units: Mapping[str, str]) -> Figure:
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D
    from matplotlib.ticker import MaxNLocator

    across = 1 if len(panels) == 1 else 2 if len(panels) <= 8 else 3 if len(panels) <= 18 else 4
    down = math.ceil(len(panels) / across)
    scale = 1.5 if len(panels) == 1 else 1
    legend_columns = max(1, min(len(runs), across * 44 // (8 + max(len(run.label) for run in runs))))
    heading = 0.25 * math.ceil(len(runs) / legend_columns) + 0.1
    size = (across * _PANEL_INCHES[0] * scale, down * _PANEL_INCHES[1] * scale + heading)
    figure = Figure(figsize=size, layout="constrained")
    lines: dict[int, Line2D] = {}
    for place, name in enumerate(panels):
        axes = figure.add_subplot(down, across, place + 1, sharex=figure.axes[0] if place else None)
        for number, run in enumerate(runs):
            if name in run.columns:
                values = run.columns[name]
                (lines[number],) = axes.plot(
                    range(1, len(values) + 1) if x is None else run.columns[x],
                    values,
                    color=_COLOURS[number % len(_COLOURS)],
                    linestyle=_DASHES[number % len(_DASHES)],
                    # A value between two gaps has no line to show it.
                    marker="." if len(values) <= _MOST_MARKERS or not all(map(math.isfinite, values)) else "",
                )
        axes.set_ylabel(_caption(name, units))
        if x is None or all(float(value).is_integer() for run in runs for value in run.columns[x]):
            axes.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1))
        if place + across >= len(panels):
            axes.set_xlabel("step" if x is None else _caption(x, units))
    figure.align_ylabels()
    if len(runs) == 1:
        figure.suptitle(_printable(runs[0].label))
    else:
        shown = sorted(lines)
        handles = [lines[number] for number in shown]
        legend = figure.legend(
            handles, ["-"] * len(shown), loc="outside upper center", ncols=legend_columns, frameon=False
        )
        for text, number in zip(legend.get_texts(), shown, strict=True):
            text.set_text(_printable(runs[number].label))  # a label given at first is dropped if it begins with _
    return figure


def _caption(name: str, units: Mapping[str, str]) -> str:
    return _printable(f"{name} [{units[name]}]" if units.get(name) else name)


def _printable(text: str) -> str:
    return "".join(each if each.isprintable() else " " if each.isspace() else "?" for each in text)

"""Columns of numbers, from CSV files as spreadsheets save them."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from lplus import files
from lplus.diagnostics import Diagnostic, Position, bad_input, plural

SEPARATORS = ",;\t|"
_MISSING = ("NA", "N/A", "#N/A")  # as R and spreadsheets write a gap
MOST_TITLE_LINES = 20


class Cell(NamedTuple):
    text: str
    column: str
    position: Position


def _notation(decimal: str, thousands: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{thousands}' \u00a0\u202f\u2019]\d{{3}})+|\d+)"
    number = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d+)?"
    return re.compile(rf"[-+]?(?:{number}|nan|inf)", re.IGNORECASE | re.ASCII)


_NOTATIONS = {".": _notation(".", ","), ",": _notation(",", ".")}


def as_number(text: str, decimal: str) -> float | None:
    text = text.replace("\u2212", "-")
    if not _NOTATIONS[decimal].fullmatch(text):
        return None
    return float(re.sub(rf"[^-+\w{decimal}]", "", text).replace(",", "."))


def is_number(text: str) -> bool:
    return any(as_number(text, decimal) is not None for decimal in _NOTATIONS)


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
        cells += [Cell(text, name, position) for text, name in zip(row, names, strict=False) if name]
    if not cells:
        raise bad_input(Position(path), "there are no rows under the header")
    cells = [cell._replace(text="") if cell.text.upper() in _MISSING else cell for cell in cells]
    numeric = {cell.column for cell in cells if is_number(cell.text)}
    notes = dict.fromkeys(cell.column for cell in cells if numeric and cell.text and cell.column not in numeric)
    for name in notes:
        warn(Diagnostic(Position(path), f"column '{name}' has no numbers, and is left out", severity="warning"))
    cells = [cell for cell in cells if cell.column not in notes]
    decimal = decimal_mark(cells, separator)
    columns: dict[str, list[float]] = {name: [] for name in names if name and name not in notes}
    for cell in cells:
        value = as_number(cell.text, decimal)
        columns[cell.column].append(math.nan if value is None else value)
    return columns


def _find_header(path: str, lines: Sequence[str]) -> tuple[int, str]:
    """The header's line and separator. Of the lines above the first number, it is the one with the most names."""
    best: tuple[int, str] | None = None
    most = 0
    for number, line in enumerate(lines[:MOST_TITLE_LINES]):
        if line.lstrip().startswith("#") or re.fullmatch(r'"?sep=."?', line.strip(" "), re.IGNORECASE):
            continue
        splits = {each: [text for text in split(path, number, line, each) if text] for each in SEPARATORS}
        if not all(splits.values()):
            continue
        separator = max(splits, key=lambda each: len(splits[each]))
        names = splits[separator]
        if all(map(is_number, names)) and best is None:
            raise bad_input(Position(path, number + 1), "the first row must name the columns")
        if (any if most > 1 else all)(map(is_number, names)):  # the first row of values
            break
        if len(names) > most:
            # With one column, a comma can only be part of a number.
            best, most = (number, separator if len(names) > 1 or separator in line else ";"), len(names)
    if best is None:
        raise bad_input(Position(path), "there is no header in this file", "write one with 'lplus run MODEL -o FILE'")
    return best


def split(path: str, number: int, line: str, separator: str) -> list[str]:
    try:
        return [text.strip() for text in next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error as error:
        raise bad_input(Position(path, number + 1), f"this is not CSV: {error}") from error


def _rows(path: str, lines: Sequence[str], first: int, separator: str) -> Iterator[tuple[Position, list[str]]]:
    for number, line in enumerate(lines[first:], first):
        row = split(path, number, line, separator)
        if any(row) and not line.lstrip().startswith("#"):
            yield Position(path, number + 1), row


def _check_header(position: Position, names: Sequence[str]) -> None:
    seen = set()
    for name in filter(None, names):
        if name in seen:
            raise bad_input(position, f"two columns are called '{name}'")
        seen.add(name)


def decimal_mark(cells: Sequence[Cell], separator: str) -> str:
    """Point or comma, as shown by the cells that can be read in one way only."""
    proof: dict[str, Cell] = {}
    doubtful = None
    for cell in cells:
        readings = {mark: value for mark in _NOTATIONS if (value := as_number(cell.text, mark)) is not None}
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

"""Tables and numbers as people and spreadsheets save them."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from lplus import files
from lplus.diagnostics import Position, bad_input

_ROUNDING = 0.002  # how far from 1 a sum of printed probabilities may be
_DELIMITERS = ",;\t| "
_MOST_TITLE_LINES = 100


class Row(NamedTuple):
    position: Position
    cells: list[str]


def number(text: str) -> float | None:
    """A finite number, with a decimal point or comma."""
    text = text.strip().replace("\N{MINUS SIGN}", "-").replace(",", ".")
    if not re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", text):
        return None
    return value if math.isfinite(value := float(text)) else None


def key(label: str) -> str:
    """What is left of a label without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", label.casefold())


def check_sum(probabilities: Iterable[float], name: str, position: Position) -> None:
    if abs((total := math.fsum(probabilities)) - 1) > _ROUNDING + 1e-12:
        raise bad_input(position, f"{name} sum to {total:.6g}, not 1")


def read_rows(path: str, is_heading: Callable[[str], object]) -> list[Row]:
    """The header and the rows under it, or nothing. The header and the delimiter are those that give most headings."""
    text = files.read_text(path)
    if text.startswith(("PK\3\4", "ÐÏ\x11")) or "\0" in text:
        raise bad_input(Position(path), "this is not a text file", "if it is a workbook, save it as CSV")
    lines = text.split("\n")
    best, first, delimiter = 0, 0, ""
    for index, line in enumerate(lines[:_MOST_TITLE_LINES]):
        for each in _DELIMITERS if len(line) < 10_000 and not _is_comment(line) else "":
            cells = next(csv.reader([line], delimiter=each, skipinitialspace=True))
            if (score := sum(bool(is_heading(cell.strip())) for cell in cells)) > best:
                best, first, delimiter = score, index, each
    if not best:
        return []
    kept = ("" if _is_comment(line) else line.strip() if delimiter == " " else line for line in lines[first:])
    reader = csv.reader((line + "\n" for line in kept), delimiter=delimiter, skipinitialspace=True)
    rows, line_number = [], first + 1
    try:
        for cells in reader:
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(Position(path, line_number), cells))
            start, line_number = line_number, first + reader.line_num + 1
            if line_number - start > 1 and line_number > len(lines):
                raise bad_input(Position(path, start), "a quotation mark on this line is never closed")
    except csv.Error as error:
        raise bad_input(Position(path, line_number), f"cannot read this row: {error}") from None
    return rows


def fitted(row: Row, width: int) -> list[str]:
    """A row's cells, as many as the header has."""
    if any(row.cells[width:]):
        hint = "with commas between cells, a number needs a decimal point, or quotes around it"
        raise bad_input(row.position, f"this row has {len(row.cells)} cells, but the header has {width}", hint)
    return (row.cells + [""] * width)[:width]


def _is_comment(line: str) -> bool:
    return line.lstrip(' \t"').startswith(("#", "//"))

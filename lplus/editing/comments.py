"""The comment that documents a declaration."""

from __future__ import annotations

import re
from collections.abc import Sequence

_CODE = r""""(?:\\.|[^"\\])*+"|'(?:\\.|[^'\\])*+'|[^"'/]|/(?![/*])|(?>/\*.*?\*/)(?=\s*\S)"""
_TRAILING = re.compile(rf"(?:{_CODE})*+(?://+(.*)|/\*+(.*?)\*/)")


def beside(line: str) -> str:
    """The comment at the end of a line of code."""
    match = _TRAILING.match(line)
    return (match[1] or match[2] or "").strip() if match else ""


def above(lines: Sequence[str], index: int) -> str:
    """The comment that ends on the line before `lines[index]`, and has its lines to itself."""
    start = index
    if index and lines[index - 1].rstrip().endswith("*/"):
        start = next((each for each in reversed(range(index)) if "/*" in lines[each]), index)
        if not lines[start].lstrip().startswith("/*"):
            return ""
    else:
        while start and lines[start - 1].lstrip().startswith("//"):
            start -= 1
    return " ".join(filter(None, (line.strip().removesuffix("*/").lstrip("/*").strip() for line in lines[start:index])))


def documenting(lines: Sequence[str], line: int) -> str:
    """What is said of the declaration on a line, which counts from 1."""
    if not 0 < line <= len(lines):
        return ""
    return "\n\n".join(filter(None, (above(lines, line - 1), beside(lines[line - 1]))))


def as_markdown(text: str) -> str:
    """A comment may mark `code`, and is otherwise plain text."""
    pieces = text.split("`")
    pieces[::2] = [piece.translate({ord(each): f"\\{each}" for each in "\\*<[#"}) for piece in pieces[::2]]
    return "`".join(pieces)

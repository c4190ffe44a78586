"""Reading files as people save them, finding them as Windows would, and writing them atomically."""

from __future__ import annotations

import codecs
import contextlib
import functools
import os
import stat
from collections.abc import Iterator
from contextvars import ContextVar
from typing import BinaryIO

from lplus.diagnostics import InputError, Position, bad_input

FilePath = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_seen: ContextVar[dict[str, bytes] | None] = ContextVar("seen", default=None)


def read_bytes(path: FilePath) -> bytes:
    place = Position(os.fspath(path))
    try:
        if stat.S_ISCHR(os.stat(path).st_mode):
            raise bad_input(place, "cannot read this file: it is a device")
        with open(path, "rb") as file:
            data = file.read()
    except (OSError, ValueError) as error:
        raise bad_input(place, f"cannot read this file: {_reason(error)}") from error
    if (seen := _seen.get()) is not None:
        seen[place.file] = data
    return data


@contextlib.contextmanager
def watching() -> Iterator[dict[str, bytes]]:
    """Collects the files that are read meanwhile."""
    seen: dict[str, bytes] = {}
    outer = _seen.set(seen)
    try:
        yield seen
    finally:
        _seen.reset(outer)


def read_text(path: FilePath) -> str:
    """The text of a file in any common encoding, with LF line ends."""
    return decode(read_bytes(path))


def decode(data: bytes) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, marked or not, or else Windows-1252, which covers Latin-1."""
    encoding = wide_encoding(data)
    if encoding:
        text = data.decode(encoding, "replace")
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = _as_mixed(data)
    return text.lstrip("\ufeff").removesuffix("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _as_mixed(data: bytes) -> str:
    """A file that is mostly UTF-8, with a few bytes pasted in from elsewhere, stays UTF-8."""
    text = data.decode("utf-8", "surrogateescape")
    strays = [each for each in text if "\udc80" <= each <= "\udcff"]
    if sum(not each.isascii() for each in text) <= 2 * len(strays):
        return data.decode("cp1252", "replace")
    return text.translate({ord(each): bytes([ord(each) & 0xFF]).decode("cp1252", "replace") for each in strays})


def wide_encoding(data: bytes) -> str | None:
    """The name of the UTF-16 or UTF-32 form that a file is in, if it is in one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:400:2], data[1:400:2]
    if odd.count(0) > len(odd) * 0.7 and not even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) * 0.7 and not odd.count(0):
        return "utf-16-be"
    return None


def source_line(path: str, line: int) -> str:
    """One line of a file, for a message; empty if it cannot be had."""
    try:
        status = os.stat(path)
        lines = _lines(path, status.st_mtime_ns, status.st_size) if line and stat.S_ISREG(status.st_mode) else []
    except (OSError, ValueError, InputError):
        return ""
    return lines[line - 1] if 0 < line <= len(lines) else ""


@functools.lru_cache(maxsize=8)
def _lines(path: str, _changed: int, _size: int) -> list[str]:
    return read_text(path).split("\n")


def locate(folder: str, name: str) -> str | None:
    """The path of file `name` in `folder`, allowing for backslashes and another letter case."""
    exact = os.path.join(folder, name)
    if os.path.isfile(exact):
        return exact
    name = name.replace("\\", "/")
    path = "/" if name.startswith("/") else folder
    for part in filter(None, name.split("/")):
        if not os.path.exists(os.path.join(path, part)):
            try:
                part = min(entry for entry in os.listdir(path or ".") if entry.casefold() == part.casefold())
            except (OSError, ValueError):
                return None
        path = os.path.join(path, part)
    return path if os.path.isfile(path) else None


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """Open a file that takes the place of `path` only once it is complete."""
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
            with open(path, "wb") as stream:
                yield stream
            return
        target = os.path.realpath(path)
        scratch = os.path.join(os.path.dirname(target), f".lplus-{os.urandom(6).hex()}.tmp")
        try:
            with open(scratch, "xb") as file:
                yield file
            with contextlib.suppress(OSError):
                os.chmod(scratch, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(scratch, target)
        finally:
            with contextlib.suppress(OSError):
                os.unlink(scratch)
    except OSError as error:
        raise bad_input(Position(os.fspath(path)), f"cannot write this file: {_reason(error)}") from error


def write(path: FilePath, content: str | bytes) -> None:
    with replacing(path) as file:
        file.write(content.encode("utf-8", "surrogateescape") if isinstance(content, str) else content)


def _reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()

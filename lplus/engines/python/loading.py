"""Loads a generated module, and finds the model's line behind one of its tracebacks."""

from __future__ import annotations

import inspect
import linecache
import marshal
import re
import traceback
from collections.abc import Callable
from types import CodeType
from typing import Any

from lplus import cache
from lplus.compiled import PythonCode
from lplus.diagnostics import Position
from lplus.support.lsystem import LSystem

_PLACE = re.compile(r"(?:  # |, at )([^\n]*?):(\d+):(\d+)$")


def byte_compiled(source: str, name: str) -> PythonCode:
    """A module that is in no file has a name in angle brackets, which is made unique here."""
    file = f"{name[:-1]} {cache.digest(source.encode()).hex()[:8]}>" if name.startswith("<") else name
    return PythonCode(source, marshal.dumps(compile(source, file, "exec")))


class Loaded:
    """A fresh copy of a generated module, with globals of its own."""

    def __init__(self, code: PythonCode) -> None:
        compiled: CodeType = marshal.loads(code.bytecode)
        self._file, self._lines = compiled.co_filename, code.source.split("\n")
        # With its text in linecache, pdb and tracebacks can show a module that is in no file.
        linecache.cache[self._file] = len(code.source), None, [f"{line}\n" for line in self._lines], self._file
        self.namespace: dict[str, Any] = {"__name__": "lplus_model", "__file__": self._file}
        exec(compiled, self.namespace)
        self.lsystem: LSystem = self.namespace["lsystem"]
        modules = [each._replace(kind=self.lsystem.modules[each.name].kind) for each in self.lsystem.interface.modules]
        self.lsystem.interface = self.lsystem.interface._replace(modules=modules)

    def origin(self, function: Callable[..., Any]) -> tuple[str, Position | None]:
        """A rule's predecessor and its place, from the last line of its docstring."""
        line = (inspect.getdoc(function) or function.__name__).split("\n")[-1]
        return line.rpartition(", at ")[0] or function.__name__, self._position(line)

    def frames(self, error: BaseException) -> list[tuple[CodeType, Position | None]]:
        """The module's frames in a traceback, innermost first, each with its place in the model if that is noted."""
        own = [
            (frame.f_code, line)
            for frame, line in traceback.walk_tb(error.__traceback__)
            if frame.f_globals is self.namespace
        ]
        if isinstance(error, RecursionError) and len(own) > 1:
            own.pop()  # the last call to find no room may be any; the one before it is in the cycle
        places = {line: self._position(self._lines[line - 1]) for _, line in set(own)}
        return [(code, places[line]) for code, line in reversed(own)]

    def _position(self, line: str) -> Position | None:
        match = _PLACE.search(line)
        if match is None:
            return None
        name = next(
            (name for name in sorted(self.lsystem.files, key=len, reverse=True) if match[1].endswith(name)), match[1]
        )
        return Position(self.lsystem.files.get(name, name), int(match[2]), int(match[3]))

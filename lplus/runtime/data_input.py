"""The functions of library/data.h, and how a model's data files are found."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Mapping
from typing import ClassVar, Generic, TypeVar

from lplus import files
from lplus.diagnostics import Position, bad_input, suggest
from lplus.faults import Fault
from lplus.formats.table import Value, read_probabilities, read_values
from lplus.interface import Setting
from lplus.stdio.text import Text, as_str

Warn = Callable[[str, str, Position | None], None]
Questions = Iterator[tuple[str, tuple[int | str, ...]]]
T = TypeVar("T")


class DataPaths:
    """`folders` are the working directory and then the model's. What the user set is looked for in that order."""

    def __init__(self, folders: list[str], settings: Mapping[str, Setting]) -> None:
        self._folders = folders
        self._users = tuple(value for value in settings.values() if isinstance(value, str) and value)

    def _order(self, path: str) -> list[str]:
        is_users = any(path == each or path.startswith(os.path.join(each, "")) for each in self._users)
        return self._folders if is_users else self._folders[::-1]

    def _folder(self, path: str) -> str | None:
        """A cultivar is one folder: a file that it lacks is never taken from another of the same name."""
        for base in self._order(path):
            found = os.path.join(base, os.path.expanduser(path))
            if os.path.isdir(found):
                return found
            parent, name = os.path.split(os.path.normpath(found.replace("\\", "/")))
            for entry in _subfolders(parent):
                if entry.casefold() == name.casefold():
                    return os.path.join(parent, entry)
        return None

    def search(self, path: str, file: str) -> str | None:
        if path and file:
            return files.locate(folder, file) if (folder := self._folder(path)) else None
        name = path or file
        return next(filter(None, (files.locate(base, os.path.expanduser(name)) for base in self._order(name))), None)

    def find(self, path: Text, file: Text = "") -> str:
        first, second = as_str(path), as_str(file)
        if not (name := first or second):
            raise Fault("a data file is read here, but its name is empty")
        if found := self.search(first, second):
            return found
        folder = self._folder(name)
        if not (first and second):
            if folder or os.path.exists(name):
                return folder or name  # a pipe can be read, and the reader says why a folder cannot
            raise bad_input(Position(name), "there is no such file, in the working directory or beside the model")
        if folder:
            raise bad_input(Position(os.path.join(folder, second)), "the model needs this file, and it is missing")
        parent = os.path.join(self._folders[-1], os.path.dirname(first))
        others = [each for each in _subfolders(parent) if files.locate(os.path.join(parent, each), second)]
        hint = suggest(os.path.basename(first), others) or (f"the model has {', '.join(others)}" if others else "")
        raise bad_input(Position(first), "there is no such folder, in the working directory or beside the model", hint)


def _subfolders(parent: str) -> list[str]:
    try:
        return sorted(entry.name for entry in os.scandir(parent or ".") if entry.is_dir())
    except (OSError, ValueError):
        return []


class Shelf(Generic[T]):
    """What has been read, each once, by the number that the model was given for it."""

    def __init__(self, what: str, reader: str) -> None:
        self._what, self._reader = what, reader
        self._numbers: dict[tuple[str, ...], int] = {}
        self.items: dict[int, T] = {}

    def add(self, request: tuple[str, ...], read: Callable[[], T]) -> int:
        if request not in self._numbers:
            self.items[len(self.items) + 1] = read()
            self._numbers[request] = len(self.items)
        return self._numbers[request]

    def __getitem__(self, number: int) -> T:
        if number not in self.items:
            raise Fault(f"{number} does not stand for {self._what}", f"use the number that {self._reader} returns")
        return self.items[number]


class DataReader:
    """A part of the host that reads data files. `questions` and `fallbacks` are for codegen/lpc/data.py."""

    fallbacks: ClassVar[Mapping[str, int | str]] = {}

    def __init__(self, paths: DataPaths, warn: Warn) -> None:
        self._paths, self._warn = paths, warn


class DataInput(DataReader):
    fallbacks: ClassVar[Mapping[str, int | str]] = {"data_has": 0}

    def __init__(self, paths: DataPaths, warn: Warn) -> None:
        super().__init__(paths, warn)
        self._tables: Shelf[list[list[float]]] = Shelf("a table", "data_table")
        self._values: Shelf[tuple[str, dict[str, Value]]] = Shelf("a file of values", "data_values")

    def data_exists(self, path: Text, file: Text) -> bool:
        return self._paths.search(as_str(path), as_str(file)) is not None

    def data_table(self, path: Text, file: Text, rows: Text, columns: Text) -> int:
        found, labels = self._paths.find(path, file), (as_str(rows), as_str(columns))
        if not all(map(_words, labels)):
            raise Fault("data_table needs the labels of the rows and of the columns", 'as in "small medium long"')
        return self._tables.add((found, *labels), lambda: read_probabilities(found, *map(_words, labels)))

    def data_columns(self, table: int) -> int:
        return len(self._tables[table][0])

    def data_probability(self, table: int, row: int, column: int) -> float:
        cells = self._tables[table]
        for what, index, count in (("row", row, len(cells)), ("column", column, len(cells[0]))):
            if not 0 <= index < count:
                raise Fault(f"the table has no {what} {index}", f"its {what}s are 0 to {count - 1}")
        return cells[row][column]

    def data_values(self, path: Text, file: Text, names: Text) -> int:
        found, known = self._paths.find(path, file), as_str(names)
        return self._values.add((found, known), lambda: (found, read_values(found, _words(known))))

    def data_has(self, values: int, name: Text) -> bool:
        return as_str(name) in self._values[values][1]

    def data_number(self, values: int, name: Text) -> float:
        (path, given), wanted = self._values[values], as_str(name)
        if wanted not in given:
            raise bad_input(Position(path), f"this file does not give {wanted}", f"add a line '{wanted} = NUMBER'")
        return given[wanted].number

    def data_refuse(self, values: int, name: Text, least: float, most: float) -> None:
        value = self._values[values][1][as_str(name)]
        bound = f"at least {least:g}" if value.number < least else f"at most {most:g}"
        raise bad_input(value.position, f"{as_str(name)} must be {bound}, not {value.number:g}")

    def questions(self) -> Questions:
        for table, cells in self._tables.items.items():
            yield "data_columns", (table,)
            for row, probabilities in enumerate(cells):
                yield from (("data_probability", (table, row, column)) for column in range(len(probabilities)))
        for values, (_, given) in self._values.items.items():
            yield from ((function, (values, name)) for name in given for function in ("data_has", "data_number"))


def _words(labels: str) -> list[str]:
    return labels.replace(",", " ").split()

"""Loaded data as constants: the library's `extern "host"` functions, answered from tables.

The model is not run. The part that reads a kind of file lists every call that can be made about one, and each
answer is kept.
"""

from __future__ import annotations

import functools
import importlib
import importlib.util
import itertools
import os
import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Protocol

from lplus.codegen.lpc import tables
from lplus.codegen.lpc.document import Piece, written
from lplus.codegen.lpc.tables import Answer, Question
from lplus.diagnostics import Diagnostic, Position
from lplus.faults import Fault
from lplus.interface import Setting
from lplus.parse import syntax as s
from lplus.program import constants, usage
from lplus.program import nodes as n
from lplus.program import types as t
from lplus.program.lsystem import Program
from lplus.report import Report
from lplus.runtime.data_files import DataPaths, DataReader
from lplus.stdio.iostreams import Iostreams

_HOMES = ("lplus.codegen.lpc", "lplus.runtime")

_Argument = tuple[n.Expression, n.Function]  # with the function that it is written in


class Exportable(Protocol):
    """The class `NameInput` of a module `name_input`, which has the host functions `name_*` and `__name_*`."""

    # For a call that is not listed: a number, or the name of a parameter to give back. With neither, it is an error.
    fallbacks: Mapping[str, int | str]

    def questions(self) -> Iterable[tuple[str, Question]]:
        """Each call that has an answer, once the files are read: a method's name, and its arguments.

        Left out are `char *` arguments, which receive text, and the parameter that is its fallback.
        """


class _Buffer:
    def __init__(self) -> None:
        self.data = b""

    def write(self, data: bytes) -> None:
        self.data = data.partition(b"\0")[0]


class Data:
    def __init__(
        self, program: Program, settings: Mapping[str, Setting], folders: list[str], prefix: str, report: Report
    ) -> None:
        self._program, self._settings, self._prefix, self._report = program, settings, prefix, report
        self._locate = Iostreams(folders, self._warn).path
        self._paths = DataPaths(folders, settings)
        self._graph = usage.Calls(program, usage.roots(program))
        self._callers: dict[n.Function, list[tuple[n.Function, n.Call | n.Construct]]] = {}
        for caller in self._graph.functions:
            for node in n.walk(*caller.body or ()):
                if isinstance(node, n.Call | n.Construct):
                    self._callers.setdefault(node.function, []).append((caller, node))
        self._answers: dict[str, dict[Question, Answer]] = {}
        self._functions: dict[str, n.Function] = {}
        self._fallbacks: dict[str, int | str] = {}

    def is_used(self, node: s.Node, pieces: list[Piece]) -> bool:
        """False for a free function of the library that the model never reaches."""
        if not isinstance(node, s.Function) or not node.declarator.name or node.declarator.name.scope:
            return True
        places = {piece.token.position for piece in pieces}
        name = node.declarator.name.text
        return any(each.position in places or each.name == name for each in self._graph.functions)

    def use_of(self, function: n.Function) -> Position:
        """Where the model's own code leads to a call of a library function."""
        pending, seen = [function], {function}
        while pending:
            for caller, call in self._callers.get(pending.pop(), ()):
                if not caller.in_library:
                    return call.position
                pending += {caller} - seen
                seen.add(caller)
        return Position(self._program.path)

    # ------------------------------------------------------------ asking

    def gather(self, needs_tables: Callable[[str], bool]) -> None:
        families: dict[str, list[n.Function]] = {}
        for function in self._graph.externals:
            if function.linkage == "host" and needs_tables(function.position.file):
                self._functions[function.name.lstrip("_")] = function
                families.setdefault(function.name.lstrip("_").partition("_")[0], []).append(function)
        tested = self._readings(self._functions["data_exists"]) if "data_exists" in self._functions else []
        absent = {question for _, question, _ in tested if not self._paths.search(*map(str, question))}
        for family, functions in families.items():
            if part := self._part(family, functions[0]):
                self._fallbacks.update(part.fallbacks)
                readers = [each for each in functions if any(given.name == "path" for given in each.parameters)]
                calls = [call for function in readers for call in self._readings(function)]
                for name, question, position in calls:
                    # A model that asks whether a file is there will not read it if it is not.
                    if name == "data_exists" or (*question, "")[:2] not in absent:
                        self._ask(part, name, question, position)
                for name, question in part.questions():
                    self._ask(part, name, question, calls[0][2] if calls else None)

    def _part(self, family: str, function: n.Function) -> Exportable | None:
        name = next(filter(importlib.util.find_spec, (f"{home}.{family}_input" for home in _HOMES)), None)
        module = importlib.import_module(name) if name else None
        kind = getattr(module, f"{family.capitalize()}Input", None)
        if kind is not None and hasattr(kind, "questions"):
            part: Exportable = kind(self._paths if issubclass(kind, DataReader) else self._locate, self._warn)
            return part
        if family == "light":
            cause, hint = "lpfg has no built-in light", "use light by position, or an environment through E1 or E2"
        else:
            cause, hint = f"lpfg lacks the functions of {os.path.basename(function.position.file)}", ""
        self._report.error(self.use_of(function), f"cannot export this: {cause}", hint)
        return None

    def _ask(self, part: Exportable, name: str, question: Question, position: Position | None) -> None:
        if (function := self._functions.get(name)) is None:
            return
        given, fallback = iter(question), self._fallbacks.get(name)
        arguments = [
            _Buffer() if tables.is_output(each) else 0 if each.name == fallback else next(given)
            for each in function.parameters
        ]
        try:
            result = getattr(part, name)(*arguments)
        except Fault as fault:
            self._report.fatal(fault.position or position, fault.message, fault.hint)
        texts = tuple(each.data for each in arguments if isinstance(each, _Buffer))
        self._answers.setdefault(name, {})[question] = Answer(result, texts)

    @staticmethod
    def _warn(message: str, hint: str = "", position: Position | None = None) -> None:
        print(Diagnostic(position, message, hint, "warning"), file=sys.stderr)

    def _readings(self, function: n.Function) -> list[tuple[str, Question, Position]]:
        """The calls that a model can make of a function that reads a file. An empty name stands for no file."""
        inputs = [each for each in function.parameters if not tables.is_output(each)]
        rows = self._rows([(n.name(each), function) for each in inputs], self.use_of(function), set())
        self._report.raise_errors()
        naming = [index for index, each in enumerate(inputs) if each.name in ("path", "file")]
        return [(function.name.lstrip("_"), row, at) for row, at in rows.items() if any(row[each] for each in naming)]

    def _rows(self, arguments: list[_Argument], place: Position, seen: set[n.Function]) -> dict[Question, Position]:
        """All that some arguments can be together. Each call is followed apart, to keep a file with its folder."""
        passed = [self._parameter(*each) for each in arguments]
        within = next((home for (_, home), index in zip(arguments, passed, strict=True) if index is not None), None)
        if within is None or within in seen:
            columns = [self._values(value, home, place, set()) for value, home in arguments]
            return dict.fromkeys(itertools.product(*columns), place)
        rows: dict[Question, Position] = {}
        for caller, call in self._callers[within]:
            given = [
                each if index is None else (call.arguments[index - isinstance(call, n.Construct)], caller)
                for each, index in zip(arguments, passed, strict=True)
            ]
            rows |= self._rows(given, place if caller.in_library else call.position, seen | {within})
        return rows

    def _parameter(self, value: n.Expression, within: n.Function) -> int | None:
        """Which of its function's parameters an expression is, if it holds just what the known callers pass."""
        if not isinstance(value, n.Name) or value.variable not in within.parameters or value.variable in self._changed:
            return None
        is_known = within in self._callers and within not in self._graph.addressed
        return within.parameters.index(value.variable) if is_known else None

    def _contents(self, place: n.Expression) -> list[n.Expression]:
        """What a part of an array or struct that never changes can hold; nothing if that is not known."""
        if isinstance(place, n.Name):
            decayed = {n.root_of(node.place) for node in self._code if isinstance(node, n.Decay)}
            is_fixed = place.variable.const or place.variable not in self._changed | decayed
            return self._initializers(place.variable) if is_fixed else []
        if not isinstance(place, n.Element | n.Member):
            return []
        found: list[n.Expression] = []
        for whole in self._contents(place.owner):
            if not isinstance(whole, n.Aggregate):
                return []
            if isinstance(place, n.Member) and isinstance(whole.type, t.Record):
                found += whole.items[bool(whole.type.base) + whole.type.fields.index(place.field) :][:1]
            elif isinstance(place, n.Element):
                index = constants.value_of(place.index)
                found += whole.items if index is None else whole.items[int(index) :][:1]
        return found

    def _values(
        self, value: n.Expression, within: n.Function, place: Position, seen: set[n.Variable]
    ) -> dict[Setting, Position]:
        """All that an expression can be, each with the model's call that leads to it."""
        if (known := constants.value_of(value)) is not None:
            return {known: place}
        match value:
            case n.Text():
                return {os.fsdecode(value.data): place}
            case n.Convert() if t.is_text(value.type) or value.type is t.DOUBLE:
                return self._values(value.operand, within, place, seen)
            case n.Choice():
                return self._values(value.chosen, within, place, seen) | self._values(value.other, within, place, seen)
            case n.Element() | n.Member() if (root := n.root_of(value)) and (items := self._contents(value)):
                found = [self._values(each, within, place, seen | {root}) for each in items if root not in seen]
                return {path: at for each in found for path, at in each.items()}
            case n.Name(variable=variable) if variable in seen:
                return {}
            case n.Name(variable=variable) if variable not in self._changed:
                if variable.static and variable.name in self._settings:
                    return {self._settings[variable.name]: place}
                sources = [(within, each, place) for each in self._initializers(variable)]
                if variable in within.parameters and within not in self._graph.addressed:
                    for caller, call in self._callers.get(within, ()):
                        index = within.parameters.index(variable) - isinstance(call, n.Construct)
                        sources.append((caller, call.arguments[index], place if caller.in_library else call.position))
                if sources:
                    found = [self._values(each, caller, at, seen | {variable}) for caller, each, at in sources]
                    return {path: at for each in found for path, at in each.items()}
        cause = "cannot export this: what file is read here, or how, is not known until the model runs"
        self._report.error(place, cause, "give each argument as a constant or a param")
        return {}

    @functools.cached_property
    def _code(self) -> list[n.Node]:
        return list(n.walk(*(each for function in self._graph.functions for each in function.body or ())))

    @functools.cached_property
    def _changed(self) -> set[n.Variable | None]:
        assigned = {n.root_of(node.target) for node in self._code if isinstance(node, n.Assign | n.Update)}
        return assigned | {n.root_of(node.place) for node in self._code if isinstance(node, n.Address)}

    def _initializers(self, variable: n.Variable) -> list[n.Expression]:
        found = [variable.initial] if variable.initial else []
        for node in self._code:
            match node:
                case n.Declare(variable=target) | n.Initialize(target=n.Name(variable=target)) if target is variable:
                    found.append(node.value)
        return found

    # ------------------------------------------------------------ writing

    def definition(self, node: s.Declaration, pieces: list[Piece]) -> str:
        assert node.declarators[0].name
        name, head = node.declarators[0].name.text.lstrip("_"), written(pieces[:-1])
        if name not in self._functions:
            return f'{head} {{ __fail("{name} is not exported"); }}'
        answers = self._answers.get(name, {})
        return (
            f"{head} {{\n{tables.lookup(self._functions[name], answers, self._fallbacks.get(name), self._prefix)}\n}}"
        )

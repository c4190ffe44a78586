"""Checks a whole model, after the library."""

from __future__ import annotations

from lplus import builtins
from lplus.check import declarations, modules, templates
from lplus.check.context import Context, Frame, Rejected, Unit
from lplus.check.observer import Observer
from lplus.check.rules import LSystem
from lplus.check.symbols import Callee, Scope
from lplus.diagnostics import Position
from lplus.parse import syntax as s
from lplus.program import describe
from lplus.program import nodes as n
from lplus.program.lsystem import Program
from lplus.report import Report


def check(
    path: str,
    library: list[s.Node],
    items: list[s.Node],
    float_math: bool,
    report: Report,
    every_module: bool = False,
    observer: Observer | None = None,
) -> Program:
    """With `float_math`, as after `#include <math.h>`, sqrt and its kin take a float to a float without `std::`."""
    program = Program(path)
    unit = Unit(program, report, observer)
    unit.lsystem = LSystem(items)
    initialize = n.Function("the start of the globals", Position(path))
    cx = Context(unit, unit.library, Frame(initialize))
    for item in library:
        with cx.reporting():
            declarations.check(cx, item)
    standard = unit.library.types.get("std")
    if isinstance(standard, Scope):
        standard.usings.append(unit.library)
    if float_math and isinstance(overloads := unit.library.types.get("__float_math"), Scope):
        unit.model.usings.append(overloads)
    cx = cx.within(unit.model)
    for item in items:
        with cx.reporting():
            declarations.check(cx, item)
        _check_pending(cx)
    while any([templates.define_outside_members(cx, known) for known in list(unit.classes.values())]):  # noqa: C419
        _check_pending(cx)
    # A saved string, or one from Python, may hold built-in modules that this model never names.
    if every_module or describe.saves_strings(program.externals()):
        for name in builtins.MODULES:
            modules.find(cx, s.Module(Position(path), name, []))
    _check_definitions(cx)
    _add_entry(program, "initialize", initialize, unit.library_startup + unit.startup)
    _add_entry(program, "finalize", n.Function("the end of the globals", Position(path)), unit.shutdown)
    for number, phase in enumerate(program.phases, max(program.groups, default=0) + 1):
        phase.group = number
    for rule in program.rules:
        rule.group = rule.phase.group if rule.phase else rule.group
    return program


def _check_pending(cx: Context) -> None:
    while cx.unit.pending:
        with cx.reporting():
            cx.unit.pending.popleft()()


def _check_definitions(cx: Context) -> None:
    for used, position in cx.unit.used.items():
        if isinstance(used, Callee):
            name, missing = used.function.name, not (used.defined or used.pure or used.function.linkage)
        else:
            name, missing = used.name, used in cx.unit.undefined
        cx.unit.report.lacks_definitions |= missing
        if missing and not cx.may_have_missed(name):
            hint = "#include the file that defines it; lplus looks by itself only for a header's .cpp file"
            cx.report(Rejected(position, f"'{name}' is declared, but never defined", hint))


def _add_entry(program: Program, key: str, function: n.Function, body: list[n.Statement]) -> None:
    if body:
        function.body = body
        program.functions.append(function)
        program.entries[key] = function

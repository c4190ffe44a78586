"""Tells a checkpoint the names that a generated module gives to its state."""

from __future__ import annotations

from lplus import resources
from lplus.codegen.python.writer import ModuleWriter
from lplus.program import describe, shapes, usage
from lplus.program import types as t
from lplus.shapes import Part, Shapes


def describe_state(module: ModuleWriter) -> Shapes:
    program = module.program
    shaper = shapes.Shaper(
        lambda type_: module.names[type_] if isinstance(type_, t.Record) else "", lambda _, field: module.members[field]
    )
    variables = shapes.changing_variables(program, usage.Calls(program, usage.roots(program)))
    modules = {
        name: [
            Part(label, shaper.shape(type_), index)
            for index, (label, type_) in enumerate(zip(describe.labels(each), each.types, strict=True), 1)
        ]
        for name, each in program.modules.items()
    }
    return Shapes(
        [Part(name, shaper.variable(each), module.names[each]) for name, each in variables.items()],
        frozenset(name for name, each in variables.items() if resources.in_library(each.position.file)),
        modules,
        boxed=frozenset(module.names[each] for each in module.boxed if each.static),
    )

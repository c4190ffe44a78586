"""Tells a checkpoint the names that a generated module gives to its state."""

from __future__ import annotations

from lplus.codegen.python.writer import ModuleWriter
from lplus.program import shapes, usage
from lplus.program import types as t
from lplus.shapes import Shapes


def describe_state(module: ModuleWriter) -> Shapes:
    program = module.program
    shaper = shapes.Shaper(
        lambda type_: module.names[type_] if isinstance(type_, t.Record) else "", lambda _, field: module.members[field]
    )
    variables = shapes.changing_variables(program, usage.Calls(program, usage.roots(program)))
    names = [module.names[each] for each in variables.values()]
    found = shaper.state(program, variables, names, lambda each: range(1, len(each.types) + 1))
    return found._replace(boxed=frozenset(module.names[each] for each in module.boxed if each.static))

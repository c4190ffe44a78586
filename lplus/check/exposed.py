"""`param` and `record`: the globals that a model shows to the outside."""

from __future__ import annotations

from lplus.check import declarations, expressions
from lplus.check.context import Context, Rejected
from lplus.parse import syntax as s
from lplus.program import nodes as n
from lplus.program import types as t
from lplus.program.lsystem import Exposed


def declare(cx: Context, node: s.Exposed) -> None:
    name = node.declaration.declarators[0].name
    assert name
    startup, errors = len(cx.unit.startup), cx.unit.report.errors
    if cx.scope is not cx.unit.model or name.scope:
        raise Rejected(node.position, f"a {node.keyword} belongs at the top level, outside any namespace")
    if (
        set(node.declaration.specifiers.words) & {"const", "constexpr", "extern", "typedef"}
        and not node.declaration.declarators[0].layers
    ):
        raise Rejected(node.position, f"a {node.keyword} is a plain variable: it cannot be const, extern or a typedef")
    declarations.check(cx, node.declaration)
    variable = cx.scope.values.get(name.text)
    if cx.unit.report.errors > errors or cx.frame.damaged and not isinstance(variable, n.Variable):
        return
    is_parameter = node.keyword == "param"
    if not isinstance(variable, n.Variable) or not (
        t.is_number(variable.type) or (is_parameter and variable.type == t.TEXT)
    ):
        kinds = "a number, a bool, an enum or a const char*" if is_parameter else "a number, a bool or an enum"
        raise Rejected(name.position, f"a {node.keyword} must be {kinds}")
    note = expressions.text_of(node.note).decode(errors="replace") if node.note else ""
    if variable.type == t.TEXT and isinstance(variable.initial, n.Null):
        variable.initial = n.Text(name.position, t.TEXT, b"")
    if is_parameter and variable.initial is None:
        match cx.unit.startup[startup:]:
            case [n.Initialize(value=n.Text() as text)]:
                variable.initial = text
                del cx.unit.startup[startup:]
            case []:
                return
            case _:
                hint = "give it a plain value; a variable that is not a param can be computed from params"
                raise Rejected(name.position, f"the default of '{name}' must be known before the model runs", hint)
    (cx.unit.program.parameters if is_parameter else cx.unit.program.series).append(Exposed(variable, note))

"""Arguments on their way to the runtime, and warnings about printf formats that do not fit them."""

from __future__ import annotations

from lplus.check import calls, conversions
from lplus.check.context import Context, Rejected
from lplus.diagnostics import plural
from lplus.program import nodes as n
from lplus.program import types as t
from lplus.stdio import printf


def promoted(cx: Context, value: n.Expression) -> n.Expression:
    """An argument that meets `...`."""
    value = conversions.decayed(cx, value)
    if t.is_number(value.type):
        return conversions.numeric(value, t.DOUBLE if value.type is t.FLOAT else t.promoted(value.type))
    if value.type is t.NULL:
        return n.Null(value.position, t.TEXT)
    if isinstance(value.type, t.Pointer):
        return value if t.is_text(value.type) else conversions.numeric(conversions.condition(cx, value), t.INT)
    raise Rejected(
        value.position, f"cannot print {value.type}", "use its c_str()" if str(value.type) == "string" else ""
    )


def for_host(cx: Context, function: n.Function, arguments: list[n.Expression]) -> list[n.Expression]:
    """The runtime takes numbers and text; a FILE* goes as its number."""
    fixed = len(function.parameters)
    if fixed and function.parameters[-1].name == "format" and isinstance(text := arguments[fixed - 1], n.Text):
        _check_format(cx, text, arguments[fixed:])
    return [
        calls.call_library(cx, "__handle", [each], each.position)
        if isinstance(each.type, t.Pointer) and isinstance(each.type.target, t.Record)
        else each
        for each in arguments
    ]


def _check_format(cx: Context, text: n.Text, values: list[n.Expression]) -> None:
    letters = printf.conversions(text.data)
    if len(letters) > len(values):
        raise Rejected(text.position, f"this format needs {plural(len(letters), 'value')}, but is given {len(values)}")
    for letter, value in zip(letters, values, strict=False):
        if (letter == "s") != t.is_text(value.type) and letter != "p":
            raise Rejected(value.position, f"%{letter} cannot print {value.type}")
        if (letter in printf.REAL_LETTERS) != isinstance(value.type, t.Real):
            message = f"%{letter} is given {value.type}"
            cx.warn(value.position, message, "lplus converts the value; lpfg would print garbage")

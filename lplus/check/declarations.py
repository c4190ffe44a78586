"""Declarations, at any level."""

from __future__ import annotations

import dataclasses

from lplus.check import classes, expressions, functions, names, templates, typenames, variables
from lplus.check.context import Context, Rejected, unsupported
from lplus.check.symbols import Broken, Qualified, Scope
from lplus.parse import syntax as s
from lplus.program import nodes as n
from lplus.program import types as t


def check(cx: Context, node: s.Node) -> list[n.Statement]:
    """Declare something. Returns the statements that it stands for, inside a function."""
    match node:
        case s.Declaration():
            return _declaration(cx, node)
        case s.Function():
            functions.declare(cx, node, node.declarator, None)
        case s.Template():
            templates.declare(cx, node)
        case s.Namespace():
            _namespace(cx, node)
        case s.Using(namespace=True):
            cx.scope.usings.append(names.scope_named(cx, node.name))
        case s.Using():
            _using(cx, node.name)
        case s.StaticAssert(arguments=[test, *rest]):
            if not typenames.constant_integer(cx, test, "a static_assert"):
                reason = (
                    expressions.text_of(rest[0]).decode(errors="replace")
                    if rest and isinstance(rest[0], s.Strings)
                    else ""
                )
                raise Rejected(node.position, f"this static_assert fails{': ' * bool(reason)}{reason}")
        case s.Unsupported():
            raise unsupported(node.position, node.construct, node.hint)
        case s.Skipped():
            cx.frame.damaged = True
        case s.Block():
            pass
        case _:
            cx.unit.lsystem.item(cx, node)
    return []


def base_or_break(cx: Context, node: s.Declaration) -> Qualified:
    """The type that a declaration starts with. If that fails, the names that it declares cause no more errors."""
    try:
        return typenames.base_type(cx, node.specifiers)
    except Rejected:
        for declarator in node.declarators:
            if declarator.name and "typedef" in node.specifiers.words:
                cx.scope.types.setdefault(declarator.name.text, Broken())
            elif declarator.name:
                cx.scope.values.setdefault(declarator.name.text, Broken())
        raise


def _declaration(cx: Context, node: s.Declaration) -> list[n.Statement]:
    named = node.specifiers.named
    if isinstance(named, s.Class) and not node.declarators:
        if named.name is None and named.key == "union":
            raise unsupported(node.position, "an unnamed union outside a class", "give its variable a name")
        classes.declare(cx, named, forward=True)
        return []
    base = base_or_break(cx, node)
    statements: list[n.Statement] = []
    for declarator in node.declarators:
        try:
            if "typedef" in node.specifiers.words:
                _typedef(cx, declarator, base)
            elif declarator.signature:
                functions.declare(cx, node, declarator, None)
            elif cx.scope.kind == "block":
                statements += variables.declare_local(cx, node, declarator, base)
            else:
                variables.declare_static(cx, node, declarator, base)
        except Rejected as rejected:
            cx.leave_out(rejected)
    return statements


def _typedef(cx: Context, declarator: s.Declarator, base: Qualified) -> None:
    assert declarator.name
    name = declarator.name.text
    earlier = cx.scope.types.get(name, Broken())
    try:
        meaning = typenames.apply(cx, base, declarator.layers)
    except Rejected:
        cx.scope.types[name] = earlier
        raise
    if not isinstance(earlier, Broken) and earlier != meaning:
        raise names.already_declared(name, declarator.name.position, None)
    if isinstance(meaning.type, t.Record | t.Enum) and not meaning.type.name:
        meaning.type.name = name
    cx.scope.types[name] = meaning
    cx.settle(declarator.name, meaning)


def _namespace(cx: Context, node: s.Namespace) -> None:
    if node.name:
        standard = cx.unit.library.types.get("std") if node.name == "std" else None
        scope = standard or cx.scope.types.setdefault(node.name, Scope(cx.scope, "namespace"))
        if not isinstance(scope, Scope):
            raise names.already_declared(node.name, node.position, None)
        cx = cx.within(scope)
    if node.linkage:
        cx = dataclasses.replace(cx, linkage=node.linkage)
    for item in node.items:
        with cx.reporting():
            check(cx, item)


def _using(cx: Context, name: s.Name) -> None:
    type_, value = names.find_type(cx, name), names.find_value(cx, name)
    if type_ is None and value is None:
        raise names.unknown(cx, name, "name")
    if type_ is not None:
        cx.scope.types[name.text] = type_
    if isinstance(value, list):
        overloads = functions.overloads_in(cx.scope, None, name)
        overloads += [each for each in value if each not in overloads]
    elif value is not None:
        cx.scope.values[name.text] = value

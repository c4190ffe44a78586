"""Expressions: literals, names, members and calls. Operators, casts and intrinsics have their own files."""

from __future__ import annotations

from lplus import limits
from lplus.check import calls, casts, classes, conversions, intrinsics, lambdas, lifetimes, names, operators, typenames
from lplus.check.context import Context, Rejected, each, unsupported
from lplus.check.symbols import BRACES, FUNCTIONS, Braces, Callee, Functions, FunctionTemplate, Literal, Value
from lplus.diagnostics import Position, suggest
from lplus.parse import syntax as s
from lplus.preprocess import literals
from lplus.program import constants
from lplus.program import nodes as n
from lplus.program import types as t


def check(cx: Context, node: s.Node) -> n.Expression:
    cx.unit.depth += 1
    try:
        if cx.unit.depth > limits.TREE_DEPTH:
            too_deep(cx, node.position)
        return _check(cx, node)
    finally:
        cx.unit.depth -= 1


def too_deep(cx: Context, at: Position) -> None:
    message = f"this is nested or chained more than {limits.TREE_DEPTH:,} deep"
    cx.unit.report.fatal(at, message, "split it into several statements")


def _check(cx: Context, node: s.Node) -> n.Expression:
    at = node.position
    match node:
        case s.Name():
            return _name(cx, node)
        case s.Literal():
            return _literal(cx, node)
        case s.Binary():
            return operators.check_binary(cx, node)
        case s.Member():
            return _member(cx, node)
        case s.Call():
            return _call(cx, node)
        case s.Unary(operator="&", operand=s.Name(scope=s.Name()) as name) if _names_member(cx, name):
            raise unsupported(at, "pointers to members", "use a lambda or a free function")
        case s.Unary():
            return operators.unary(cx, node.operator, check(cx, node.operand), node.postfix, at)
        case s.Strings():
            return Literal(at, t.TEXT, text_of(node))
        case s.Choice():
            return operators.choice(cx, node)
        case s.Cast():
            return casts.check(cx, node)
        case s.Braces(elements=elements):
            values = each(elements, lambda e: check(cx, e.value if isinstance(e, s.Designated) else e))
            return Braces(at, BRACES, values, [e.name if isinstance(e, s.Designated) else "" for e in elements])
        case s.SizeOf():
            return _size_of(cx, node.operand, at)
        case s.New():
            return intrinsics.new(cx, node)
        case s.Delete():
            return intrinsics.delete(cx, node)
        case s.Lambda():
            return lambdas.check(cx, node)
        case s.ContextTest():
            return cx.unit.lsystem.context_test(cx, node)
        case s.Unsupported():
            raise unsupported(at, node.construct, node.hint)
        case s.Skipped():
            raise Rejected
    raise Rejected(at, "a value is needed here, not a type")


def unevaluated(cx: Context, node: s.Node) -> n.Expression:
    made = len(cx.frame.temporaries)
    try:
        return check(cx, node)
    finally:
        del cx.frame.temporaries[made:]


def discarded(cx: Context, value: n.Expression) -> n.Expression:
    """An expression that is evaluated for its effects alone."""
    if isinstance(value, Functions):
        cx.warn(value.position, f"'{value.name}' is not called", f"write {value.name}()")
        return n.Sequence(value.position, t.VOID, [], None)
    if isinstance(value, Braces | intrinsics.Memory):
        raise Rejected(value.position, "this value is of no use here")
    if t.is_aggregate(value.type) and not isinstance(value, n.Assign):
        return conversions.reference_to(conversions.as_place(cx, value))
    return value


def text_of(node: s.Strings) -> bytes:
    try:
        return b"".join(map(literals.string, node.pieces))
    except ValueError as error:
        raise Rejected(node.position, str(error)) from error


def _literal(cx: Context, node: s.Literal) -> n.Expression:
    at = node.position
    try:
        if node.kind == "number":
            value, type_name = literals.number(node.text)
            return n.Constant(at, t.SCALARS[type_name], constants.cast(value, t.SCALARS[type_name]))
        if node.kind == "character":
            return n.Constant(at, t.CHAR, literals.character(node.text))
    except ValueError as error:
        raise Rejected(at, str(error)) from error
    if node.text == "this":
        place = this(cx, at)
        if place is None:
            raise Rejected(at, "'this' belongs inside a method")
        return n.Address(at, t.Pointer(place.type, conversions.is_const(place)), place)
    return n.Null(at, t.NULL) if node.text == "nullptr" else n.Constant(at, t.BOOL, int(node.text == "true"))


def this(cx: Context, at: Position) -> n.Place | None:
    frame = cx.frame
    while frame.closure:
        frame = frame.closure.outer
    return variable_place(cx, frame.this, at) if frame.this else None


def variable_place(cx: Context, variable: n.Variable, at: Position) -> n.Place:
    if not variable.static and cx.unit.homes.get(variable) is not cx.frame:
        return lambdas.captured(cx, variable, at)
    if define := cx.unit.lazy.pop(variable, None):
        define()
    if variable.static:
        cx.unit.used.setdefault(variable, cx.blame(at))
    place = n.name(variable, at)
    return conversions.through(place) if isinstance(variable.type, t.Reference) else place


def _name(cx: Context, name: s.Name) -> n.Expression:
    found = names.find_value(cx, name)
    if found is None:
        if name.text in ("__func__", "__FUNCTION__", "__PRETTY_FUNCTION__"):
            return Literal(name.position, t.TEXT, cx.frame.function.name.encode())
        raise names.unknown(cx, name, "name")
    needs_object = isinstance(found, tuple) or (isinstance(found, list) and any(map(_is_member, found)))
    return _meaning(cx, found, name, this(cx, name.position) if needs_object else None)


def _names_member(cx: Context, name: s.Name) -> bool:
    found = names.find_value(cx, name)
    if isinstance(found, list):
        return any(isinstance(each, Callee) and each.has_object for each in found)
    return isinstance(found, tuple)


def _is_member(overload: Callee | FunctionTemplate) -> bool:
    return (overload.function if isinstance(overload, Callee) else overload).owner is not None


def _meaning(cx: Context, found: Value, name: s.Name, owner: n.Place | None) -> n.Expression:
    at = name.position
    if isinstance(found, n.Variable):
        return variable_place(cx, found, at)
    if isinstance(found, n.Constant):
        return n.Constant(at, found.type, found.value, found.enumerator)
    if isinstance(found, list):
        return Functions(at, FUNCTIONS, name, found, owner)
    assert isinstance(found, tuple)
    if owner is None or conversions.generations(owner.type, found[0].owner) is None:
        raise Rejected(at, f"'{name}' is a field of {found[0].owner}, and needs an object")
    place = conversions.base_part(owner, found[0].owner)
    for field in found:
        place = n.Member(at, field.type, place, field)
    return conversions.through(place) if isinstance(place.type, t.Reference) else place


def _owner(cx: Context, node: s.Member) -> n.Expression:
    owner = check(cx, node.owner)
    if not node.arrow:
        return owner
    for _ in range(limits.TEMPLATE_DEPTH):
        if not isinstance(owner.type, t.Record):
            break
        if "operator->" not in classes.complete(cx, owner.type, node.position).scope.values:
            raise Rejected(
                node.position, f"{owner.type} is not a pointer", f"write .{node.name} instead of ->{node.name}"
            )
        owner = operators.unary(cx, "->", owner, False, node.position)
    return operators.unary(cx, "*", owner, False, node.position)


def _member(cx: Context, node: s.Member) -> n.Expression:
    return member(cx, _owner(cx, node), node.name)


def member(cx: Context, owner: n.Expression, name: s.Name) -> n.Expression:
    if not isinstance(owner.type, t.Record):
        hint = f"it is a pointer: write ->{name}" if isinstance(owner.type, t.Pointer) else ""
        raise Rejected(name.position, f"{owner.type} has no member '{name}'", hint)
    scope = classes.complete(cx, owner.type, name.position).scope
    scopes = (names.scope_named(cx, name.scope) if name.scope else scope).visible()
    found = names.find_in(cx, scopes, name)
    if found is None:
        if cx.may_have_missed(name.text):
            raise Rejected
        hint = suggest(name.text, (text for each in scopes for text in each.values))
        raise Rejected(name.position, f"{owner.type} has no member '{name}'", hint)
    return _meaning(cx, found, name, conversions.as_place(cx, owner))


def _call(cx: Context, node: s.Call) -> n.Expression:
    target, at = node.callee, node.callee.position
    if isinstance(target, s.Member) and target.name.text.startswith("~"):
        place = conversions.as_place(cx, _owner(cx, target))
        if isinstance(place.type, t.Record):
            classes.complete(cx, place.type, at)
        return n.Sequence(at, t.VOID, lifetimes.destroy(cx, place, virtual=True), None)
    found = names.find_value(cx, target) if isinstance(target, s.Name) else None
    if isinstance(target, s.Name) and found is None and target.text in intrinsics.NAMES:
        return intrinsics.call(cx, target, each(node.arguments, lambda argument: check(cx, argument)))
    free = found is None or (isinstance(found, list) and not any(map(_is_member, found)))
    if isinstance(target, s.Name) and target.scope is None and free:
        try:
            values = each(node.arguments, lambda argument: check(cx, argument))
        except Rejected as rejected:
            if found is None and not names.in_standard_library(cx, target.text):
                rejected.diagnostics[:0] = names.unknown(cx, target, "name").diagnostics
            raise
        overloads = names.free_functions(cx, target.text, values)
        if not overloads:
            raise names.unknown(cx, target, "name")
        return calls.call(cx, Functions(at, FUNCTIONS, target, overloads), values, at)
    callee, *values = each([target, *node.arguments], lambda part: check(cx, part))
    if isinstance(callee.type, t.Record):
        callee = member(cx, callee, s.Name(at, "operator()"))
    if isinstance(callee, Functions):
        return calls.call(cx, callee, values, at)
    return calls.call_pointer(cx, callee, values, at)


def _size_of(cx: Context, operand: s.Node, at: Position) -> n.Expression:
    if isinstance(operand, s.TypeName):
        type_ = typenames.resolve(cx, operand).type
        type_ = type_.target if isinstance(type_, t.Reference) else type_
    else:
        value = unevaluated(cx, operand)
        type_ = t.Array(t.CHAR, len(value.data) + 1) if isinstance(value, Literal) else value.type
        if isinstance(value, n.Name) and (length := cx.frame.extents.get(value.variable)):
            size = n.Constant(at, t.ULONG, cx.unit.sizes.size(t.target_of(type_)))
            return operators.binary(cx, "*", n.name(length), size, at)
    typenames.require_storable(cx, type_, at, "the operand of sizeof")
    return n.Constant(at, t.ULONG, cx.unit.sizes.size(type_))

"""Unary, binary and conditional operators, built in or overloaded."""

from __future__ import annotations

from lplus.check import calls, classes, conversions, expressions, lifetimes, names, typenames
from lplus.check.context import Context, Rejected, each
from lplus.check.symbols import Either, Functions
from lplus.diagnostics import Position
from lplus.parse import syntax as s
from lplus.program import constants
from lplus.program import nodes as n
from lplus.program import types as t

_COMPARISONS = ("==", "!=", "<", ">", "<=", ">=")
_INTEGERS_ONLY = ("%", "&", "|", "^", "<<", ">>")
_FOR_REALS = {"%": "use fmod() for real numbers", "^": "for a power, write pow(x, y)"}


def _overloaded(cx: Context, symbol: str, operands: list[n.Expression], at: Position) -> n.Expression | None:
    if not any(isinstance(operand.type, t.Record | t.Enum) for operand in operands):
        return None
    text, first, rest = f"operator{symbol}", operands[0], operands[1:]
    found = []
    if isinstance(first.type, t.Record):
        methods = names.find_among(classes.complete(cx, first.type, at).scope.visible(), text)
        found = calls.matches(cx, methods if isinstance(methods, list) else [], first, rest)
    on_records = any(isinstance(operand.type, t.Record) for operand in operands)
    free = calls.matches(cx, names.free_functions(cx, text, operands), None, operands, user=on_records)
    if not found and not free:
        return None
    match = calls.best(found + free, text, at)
    is_method = any(match is each for each in found)
    if symbol == "=" and match.callee.implicit and cx.unit.classes[_record(first)].plain_assign:
        return _assign(cx, first, rest[0], at)
    result = calls.apply(cx, match, first if is_method else None, rest if is_method else operands, at)
    call = result.pointer if isinstance(result, n.Target) else result
    if isinstance(call, n.Call):
        call.in_order = symbol in ("<<", ">>", "[]")
    return result


def _record(value: n.Expression) -> t.Record:
    assert isinstance(value.type, t.Record)
    return value.type


def _misfit(symbol: str, at: Position, *operands: n.Expression) -> Rejected:
    hint = _FOR_REALS.get(symbol, "") if all(t.is_number(operand.type) for operand in operands) else ""
    return Rejected(at, f"'{symbol}' does not work on {' and '.join(str(operand.type) for operand in operands)}", hint)


def _changeable(cx: Context, value: n.Expression, at: Position) -> n.Place:
    if not conversions.is_lvalue(value):
        raise Rejected(at, "only a variable, a field or an element can be changed", "to compare, write ==")
    if conversions.is_const(value):
        variable = n.root_of(value)
        raise Rejected(at, f"cannot change {repr(variable.name) if variable else 'this'}: it is const")
    return conversions.as_place(cx, value)


# ---------------------------------------------------------------- unary


def unary(cx: Context, symbol: str, operand: n.Expression, postfix: bool, at: Position) -> n.Expression:
    if result := _overloaded(cx, symbol, [operand, *[n.Constant(at, t.INT, 0)] * postfix], at):
        return result
    if symbol == "&":
        return _address(cx, operand, at)
    if symbol == "!":
        return constants.folded(n.Unary(at, t.BOOL, "!", conversions.condition(cx, operand)))
    if symbol in ("++", "--"):
        update = _update(cx, symbol[0], operand, n.Constant(at, t.INT, 1), at)
        update.postfix = postfix
        return update
    operand = conversions.scalar(cx, operand)
    type_ = operand.type
    if symbol == "*" and isinstance(type_, t.Pointer) and type_.target is not t.VOID:
        return operand if isinstance(type_.target, t.Signature) else _dereference(cx, operand, at)
    if symbol not in "+-~" or not (isinstance(type_, t.Integer) or (isinstance(type_, t.Real) and symbol != "~")):
        raise _misfit(symbol, at, operand)
    operand = conversions.numeric(operand, t.promoted(type_))
    return constants.folded(
        n.Convert(at, operand.type, operand) if symbol == "+" else n.Unary(at, operand.type, symbol, operand)
    )


def _dereference(cx: Context, pointer: n.Expression, at: Position) -> n.Place:
    if isinstance(pointer, n.Address):
        return conversions.through(
            n.Address(at, t.Reference(pointer.place.type, conversions.is_const(pointer.place)), pointer.place)
        )
    target = t.target_of(pointer.type)
    if isinstance(target, t.Record):
        classes.complete(cx, target, at)
    return conversions.through(pointer, at)


def _address(cx: Context, operand: n.Expression, at: Position) -> n.Expression:
    if isinstance(operand, Functions):
        return operand
    if not conversions.is_lvalue(operand):
        raise Rejected(at, "only a variable, a field or an element has an address")
    place = conversions.as_place(cx, operand)
    if isinstance(place, n.Element):
        return binary(cx, "+", place.owner, place.index, at)
    if isinstance(place, n.Target) and isinstance(place.pointer.type, t.Pointer):
        return place.pointer
    return n.Address(at, t.Pointer(place.type, conversions.is_const(place)), place)


# ---------------------------------------------------------------- binary


def check_binary(cx: Context, node: s.Binary) -> n.Expression:
    symbol, at = node.operator, node.position
    if symbol not in ("&&", "||"):
        left, right = each((node.left, node.right), lambda operand: expressions.check(cx, operand))
        return binary(cx, symbol, left, right, at)

    def operand(part: s.Node) -> n.Expression:
        if part is node.left:
            return conversions.condition(cx, expressions.check(cx, part))
        with lifetimes.conditionally(cx.frame):
            return conversions.condition(cx, expressions.check(cx, part))

    return constants.folded(n.Logical(at, t.BOOL, symbol, *each((node.left, node.right), operand)))


def binary(cx: Context, symbol: str, left: n.Expression, right: n.Expression, at: Position) -> n.Expression:
    if symbol == ",":
        if isinstance(right.type, t.Special) and right.type is not t.VOID:
            right = conversions.decayed(cx, right)
            if isinstance(right.type, t.Special):
                raise _misfit(symbol, at, left, right)
        if isinstance(right, n.Place) and not conversions.is_lvalue(right) and isinstance(right.type, t.Record):
            right = lifetimes.copy(cx, right, right.type)
        return n.Sequence(at, right.type, [n.Evaluate(at, expressions.discarded(cx, left))], right)
    if result := _overloaded(cx, symbol, [left, right], at):
        return result
    if symbol == "=":
        return _assign(cx, left, right, at)
    if symbol == "[]":
        return _subscript(cx, left, right, at)
    if symbol.endswith("=") and symbol not in _COMPARISONS:
        return _update(cx, symbol[:-1], left, right, at)
    operands = conversions.scalar(cx, left), conversions.scalar(cx, right)
    result = _arithmetic(cx, symbol, *operands, at) or _on_pointers(cx, symbol, *operands, at)
    if result is None:
        raise _misfit(symbol, at, left, right)
    return result


def _working_type(symbol: str, left: t.Type, right: t.Type) -> t.Type | None:
    kinds = t.Integer if symbol in _INTEGERS_ONLY else t.Integer | t.Real
    if not (isinstance(left, kinds) and isinstance(right, kinds)):
        return None
    return t.promoted(left) if symbol in ("<<", ">>") else t.common(left, right)


def _arithmetic(cx: Context, symbol: str, left: n.Expression, right: n.Expression, at: Position) -> n.Expression | None:
    if symbol in _COMPARISONS and t.NULL in (left.type, right.type):  # old code compares numbers with NULL
        left, right = (n.zero(at, t.INT) if each.type is t.NULL else each for each in (left, right))
    working = _working_type(symbol, left.type, right.type)
    if working is None:
        return None
    left, right = conversions.numeric(left, working), conversions.numeric(right, working)
    if symbol in _COMPARISONS:
        return constants.folded(n.Compare(at, t.BOOL, symbol, left, right))
    return constants.folded(n.Arithmetic(at, working, symbol, left, right))


def _on_pointers(
    cx: Context, symbol: str, left: n.Expression, right: n.Expression, at: Position
) -> n.Expression | None:
    if symbol in _COMPARISONS:
        pair = _common_pointers(cx, left, right)
        ordered = symbol in ("==", "!=") or (pair and t.is_data_pointer(pair[0].type))
        return n.Compare(at, t.BOOL, symbol, *pair) if pair and ordered else None
    if symbol == "+" and isinstance(right.type, t.Pointer):
        left, right = right, left
    if symbol not in ("+", "-") or not isinstance(left.type, t.Pointer):
        return None
    typenames.require_storable(cx, left.type.target, at, "what a moving pointer points to")
    if isinstance(right.type, t.Integer):
        return n.Offset(at, left.type, symbol, left, index(cx, right))
    if symbol == "-" and isinstance(right.type, t.Pointer) and right.type.target == left.type.target:
        return n.Distance(at, t.LONG, symbol, left, right)
    return None


def _common_pointers(cx: Context, a: n.Expression, b: n.Expression) -> tuple[n.Expression, n.Expression] | None:
    const = any(isinstance(each.type, t.Pointer) and each.type.const for each in (a, b))
    for type_ in (a.type, b.type):
        if isinstance(type_, t.Pointer):
            first, second = (conversions.find(cx, each, t.Pointer(type_.target, const)) for each in (a, b))
            if first and second:
                return first.apply(), second.apply()
    return None


def index(cx: Context, value: n.Expression) -> n.Expression:
    """An index or an offset, as an int or a long."""
    value = conversions.scalar(cx, value)
    if not isinstance(value.type, t.Integer):
        raise Rejected(value.position, f"an index must be a whole number, not {value.type}", "cast it with (int)")
    return conversions.numeric(value, t.INT if t.INT.holds(value.type) else t.LONG)


def _subscript(cx: Context, left: n.Expression, right: n.Expression, at: Position) -> n.Expression:
    if isinstance(left.type, t.Integer) and isinstance(right.type, t.Array | t.Pointer):
        left, right = right, left
    if isinstance(left.type, t.Array):
        place = conversions.as_place(cx, left)
        if left.type.length is None and not isinstance(place, n.Name):
            raise Rejected(at, f"the length of {left.type} is not known")
        return n.Element(at, left.type.element, place, index(cx, right))
    pointer = conversions.scalar(cx, left)
    if not isinstance(pointer.type, t.Pointer):
        raise Rejected(at, f"{left.type} is not an array, so it cannot be indexed")
    return _dereference(cx, binary(cx, "+", pointer, index(cx, right), at), at)


def _assign(cx: Context, left: n.Expression, right: n.Expression, at: Position) -> n.Expression:
    target = _changeable(cx, left, at)
    if isinstance(target.type, t.Array):
        raise Rejected(at, "an array cannot be assigned as a whole", "copy its elements, or put it in a struct")
    value = conversions.convert(cx, right, target.type, "in this assignment")
    if not lifetimes.is_plain(cx, target.type):  # its assignment is plain, but its copying is not
        value = n.Copy(at, target.type, conversions.as_place(cx, right if right.type is target.type else value))
    return n.Assign(at, target.type, value, target)


def _update(cx: Context, symbol: str, left: n.Expression, right: n.Expression, at: Position) -> n.Update:
    target, operand = _changeable(cx, left, at), conversions.scalar(cx, right)
    if isinstance(target.type, t.Pointer) and symbol in "+-" and isinstance(operand.type, t.Integer):
        typenames.require_storable(cx, target.type.target, at, "what a moving pointer points to")
        return n.Update(at, target.type, index(cx, operand), target, symbol, target.type)
    working = _working_type(symbol, target.type, operand.type)
    if working is None:
        raise _misfit(symbol + "=", at, left, right)
    return n.Update(at, target.type, conversions.numeric(operand, working), target, symbol, working)


# ---------------------------------------------------------------- conditional


def choice(cx: Context, node: s.Choice) -> n.Expression:
    at = node.position
    with lifetimes.conditionally(cx.frame):
        test, a, b = each((node.test, node.chosen, node.other), lambda part: expressions.check(cx, part))
        test = conversions.condition(cx, test)
        if (
            a.type == b.type
            and not isinstance(a.type, t.Array)
            and conversions.is_lvalue(a)
            and conversions.is_lvalue(b)
        ):
            return Either(at, a.type, test, a, b)
        a, b = conversions.decayed(cx, a), conversions.decayed(cx, b)
        if a.type is b.type is t.VOID:
            return n.Choice(at, t.VOID, test, a, b)
        if a.type is b.type is t.NULL:
            a = n.Null(at, t.Pointer(t.VOID))
        if t.is_number(a.type) and t.is_number(b.type):
            type_ = a.type if a.type is b.type else t.common(a.type, b.type)
            return constants.folded(
                n.Choice(at, type_, test, conversions.numeric(a, type_), conversions.numeric(b, type_))
            )
        if pair := _common_pointers(cx, a, b):
            return n.Choice(at, pair[0].type, test, *pair)
        for type_ in sorted((a.type, b.type), key=lambda each: not isinstance(each, t.Record)):
            first, second = conversions.find(cx, a, type_), conversions.find(cx, b, type_)
            if first and second:
                return n.Choice(at, type_, test, first.apply(), second.apply())
    raise Rejected(at, f"the two results of this ?: have no common type: {a.type} and {b.type}")

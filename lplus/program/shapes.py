"""Finds the state that a checkpoint holds, and describes its types."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from lplus import resources
from lplus.program import describe, usage
from lplus.program import nodes as n
from lplus.program import types as t
from lplus.program.lsystem import ModuleType, Program
from lplus.shapes import Part, Shape, Shapes, Where

# Each container of lplus/library/std/, by the field that marks it, with the field that points to its elements.
_CONTAINERS = {"__root": "tree", "__ends": "list", "__items": "vector", "__chars": "string"}
_CACHES = ("__functions", "__function_total")  # of the companion files, which a resumed run reads for itself
_WORKS = {"__block", "__items", "__chars", "__size", "__capacity", "__ends", "__root", "__dice"}


def changing_variables(program: Program, calls: usage.Calls) -> dict[str, n.Variable]:
    """By a name of its own, each static variable that running the initializers again would not bring back."""
    initialize = program.entries.get("initialize")
    later = usage.Variables(*(each for f in calls.functions if f is not initialize for each in f.body or ()))
    exposed = {each.variable for each in program.parameters + program.series}
    found, counts = dict[str, n.Variable](), Counter[str]()
    for variable in program.variables:
        if variable not in exposed:
            settled = variable not in later.changed and not _leads_to_data(variable.type, set())
            if variable not in calls.statics or (settled and (variable.initial or _has_pointer(variable.type))):
                continue
            if variable.name in _CACHES:
                continue
        name = variable.name or "__held"
        counts[name] += 1
        found[name if counts[name] == 1 else f"{name}#{counts[name]}"] = variable
    return found


def _has_pointer(type_: t.Type) -> bool:
    if isinstance(record := t.innermost(type_), t.Record):
        return bool(record.virtuals) or any(_has_pointer(field.type) for field in record.all_fields())
    return isinstance(record, t.Pointer | t.Reference)


def _leads_to_data(type_: t.Type, seen: set[t.Record]) -> bool:
    """Whether something can be changed through it, while it stays the same itself."""
    if isinstance(record := t.innermost(type_), t.Record):
        fresh = record not in seen
        seen.add(record)
        return fresh and any(_leads_to_data(field.type, seen) for field in record.all_fields())
    return isinstance(record, t.Pointer | t.Reference) and not (record.const or isinstance(record.target, t.Signature))


class Shaper:
    def __init__(self, extent: Callable[[t.Type], Where], place: Callable[[t.Record, t.Field], Where]) -> None:
        self._extent, self._place = extent, place
        self._shapes: dict[tuple[t.Type, bool], Shape] = {}
        self._owning = False

    def state(
        self,
        program: Program,
        variables: Mapping[str, n.Variable],
        places: Iterable[Where],
        parameter_places: Callable[[ModuleType], Iterable[Where]],
    ) -> Shapes:
        """`places` are where the engine keeps the `variables`."""

        def parameters(module: ModuleType) -> list[Part]:
            listed = zip(describe.labels(module), module.types, parameter_places(module), strict=True)
            return [Part(label, self.shape(type_), at) for label, type_, at in listed]

        modules = {name: parameters(module) for name, module in program.modules.items()}
        return Shapes(
            [Part(name, self._variable(each), at) for (name, each), at in zip(variables.items(), places, strict=True)],
            frozenset(name for name, each in variables.items() if resources.in_library(each.position.file)),
            modules,
        )

    def _variable(self, variable: n.Variable) -> Shape:
        """The pointers in the library's own variables own what they point to."""
        self._owning = resources.in_library(variable.position.file)
        shape, self._owning = self.shape(variable.type), False
        return shape

    def shape(self, type_: t.Type) -> Shape:
        if (type_, self._owning) in self._shapes:
            return self._shapes[type_, self._owning]
        name = describe.type_name(type_) if t.is_number(type_) else str(type_)
        shape = self._shapes[type_, self._owning] = Shape("opaque", name, self._extent(type_))
        if t.is_number(type_):
            shape.kind = "number"
        elif type_ == t.TEXT:
            shape.kind = "text"
        elif isinstance(type_, t.Pointer):
            shape.kind = "pointer"
            if str(type_) == "FILE*":  # none is open, so its number is all that there is to it
                shape.kind, shape.element, shape.length = "block", self.shape(type_.target), int(not self._owning)
            elif self._owning and (t.is_number(type_.target) or isinstance(type_.target, t.Record)):
                shape.kind, shape.element = "block", self.shape(type_.target)
        elif isinstance(type_, t.Array):
            shape.kind, shape.length, shape.element = "array", type_.length or 0, self.shape(type_.element)
        elif isinstance(type_, t.Record) and type_.union:
            shape.kind, shape.length = "union", max([t.Sizes().size(each.type) for each in type_.fields], default=0)
        elif isinstance(type_, t.Record) and not type_.virtuals:
            self._record(shape, type_)
        return shape

    def _record(self, shape: Shape, record: t.Record) -> None:
        fields = record.all_fields()
        library = {each.name: each for each in fields if resources.in_library(each.owner.position.file)}
        mark = next((name for name in _CONTAINERS if name in library and "__size" in library), None)
        shape.kind = _CONTAINERS[mark] if mark else "record"
        counts = Counter[str]()
        for field in fields:
            counts[field.name] += 1
            part = Part(field.name + "'" * (counts[field.name] - 1), self.shape(field.type), self._place(record, field))
            if mark and field.name in _WORKS:
                shape.works[field.name.lstrip("_")] = part
            elif part.shape.kind != "record" or part.shape.parts or not mark:
                shape.parts.append(part)
        if mark:
            pointer = library[mark].type
            pointer = pointer.fields[0].type if isinstance(pointer, t.Record) else pointer
            shape.element = self.shape(t.target_of(pointer))
            if shape.kind in ("list", "tree"):
                self._node(shape.element, t.target_of(pointer))

    def _node(self, shape: Shape, node: t.Type) -> None:
        assert isinstance(node, t.Record)
        shape.works = {
            each.name: Part(each.name, self.shape(each.type), self._place(node, each)) for each in node.fields
        }
        if "key" in shape.works:
            key, value = node.fields[1].type, node.fields[0].type
            shape.length = int(t.target_of(key) != value)  # whether the key is the first part of the value

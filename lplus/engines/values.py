"""Turns a model's data into plain lists, mappings and numbers, and back, on either engine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, Protocol

from lplus.shapes import Part, Shape, Shapes

Place = Any  # an engine's own way to name a piece of data
_ITEMS = "items()"  # the key of a container's contents, where its class adds fields
_HIGHEST_PRIORITY = (1 << 32) - 1


class Unsavable(Exception):
    """Its arguments are what the data is, and then the fields that lead to it."""


class Memory(Protocol):
    shapes: Shapes

    def variables(self, writes: bool) -> AbstractContextManager[Place]:
        """A record whose parts are `shapes.variables`."""

    def module(self, name: str, index: int, writes: bool) -> AbstractContextManager[Place]:
        """A record whose parts are the parameters of a module of the string."""

    def part(self, place: Place, part: Part) -> Place: ...

    def element(self, place: Place, shape: Shape, index: int) -> Place: ...

    def get(self, place: Place, shape: Shape) -> Any:
        """A number; text, or None; a list of an array's numbers; or a union's bytes, as a list."""

    def put(self, place: Place, shape: Shape, value: Any) -> None: ...

    def leads_somewhere(self, pointer: Place, shape: Shape) -> bool:
        """Whether a pointer is neither null nor dangling."""

    def block_length(self, pointer: Place, shape: Shape) -> int | None:
        """How many elements of this shape a pointer leads to, if it is the start of a block from new or malloc."""

    def clear(self, pointer: Place, shape: Shape) -> None: ...

    def target(self, pointer: Place, shape: Shape, index: int) -> Place: ...

    def allocate(self, pointer: Place, shape: Shape, count: int) -> None: ...

    def copy_pointer(self, pointer: Place, source: Place) -> None: ...

    def point(self, pointer: Place, target: Place, shape: Shape) -> None: ...


def _is_plain(shape: Shape) -> bool:
    return shape.kind in ("number", "text", "union") or (shape.kind == "array" and shape.element.kind == "number")


def read_parts(memory: Memory, place: Place, parts: Sequence[Part]) -> dict[str, Any]:
    found = {}
    for part in parts:
        try:
            found[part.name] = _read(memory, memory.part(place, part), part.shape)
        except Unsavable as error:
            raise Unsavable(error.args[0], part.name, *error.args[1:]) from None
    return found


def _read(memory: Memory, place: Place, shape: Shape) -> Any:
    if _is_plain(shape):
        return memory.get(place, shape)
    if shape.kind == "opaque":
        raise Unsavable("a reference" if shape.name.endswith("&") else "an object with virtual functions")
    if shape.kind == "pointer":
        if memory.leads_somewhere(place, shape):
            raise Unsavable("a raw pointer")
        return None
    if shape.kind == "block":  # null; or false for a pointer to something that it does not own, such as stdout
        if not memory.leads_somewhere(place, shape):
            return None
        length = shape.length or memory.block_length(place, shape.element)
        places = (memory.target(place, shape.element, index) for index in range(length or 0))
        return length is not None and [_read(memory, each, shape.element) for each in places]
    if shape.kind == "array":
        return [_read(memory, memory.element(place, shape.element, i), shape.element) for i in range(shape.length)]
    fields = read_parts(memory, place, shape.parts)
    if shape.kind == "record":
        return fields
    items = [_read(memory, *each) for each in _contents(memory, place, shape)]
    return {**fields, _ITEMS: items} if fields else items


def _contents(memory: Memory, place: Place, shape: Shape) -> Iterator[tuple[Place, Shape]]:
    works, element = shape.works, shape.element
    size = memory.get(memory.part(place, works["size"]), works["size"].shape)
    if shape.kind in ("vector", "string"):
        pointer = memory.part(place, works.get("items") or works["chars"])
        for index in range(size):
            yield memory.target(pointer, element, index), element
        return
    pointer = memory.part(memory.part(place, works["ends"]), works["ends"].shape.parts[0])
    for _ in range(size):
        node = memory.target(pointer, element, 0)
        yield memory.part(node, element.works["value"]), element.works["value"].shape
        pointer = memory.part(node, element.works["next"])


def write_parts(memory: Memory, place: Place, parts: Sequence[Part], values: dict[str, Any]) -> None:
    for part in parts:
        _write(memory, memory.part(place, part), part.shape, values[part.name])


def _write(memory: Memory, place: Place, shape: Shape, value: Any) -> None:
    if shape.kind in ("array", "union") and len(value) != shape.length:
        raise ValueError(f"{shape.name} is given {len(value)} values")
    if _is_plain(shape):
        memory.put(place, shape, value)
    elif shape.kind == "pointer" or (shape.kind == "block" and value is None):
        memory.clear(place, shape)
    elif shape.kind == "block":
        if value is not False:
            memory.allocate(place, shape.element, len(value))
        for index, item in enumerate(value or ()):
            _write(memory, memory.target(place, shape.element, index), shape.element, item)
    elif shape.kind == "array":
        for index, item in enumerate(value):
            _write(memory, memory.element(place, shape.element, index), shape.element, item)
    else:
        write_parts(memory, place, shape.parts, value)
        if shape.works:
            items = value[_ITEMS] if shape.parts else value
            (_fill_block if shape.kind in ("vector", "string") else _fill_chain)(memory, place, shape, items)


def _fill_block(memory: Memory, place: Place, shape: Shape, items: Sequence[Any]) -> None:
    works = {name: memory.part(place, part) for name, part in shape.works.items()}
    block = works["block" if shape.kind == "vector" else "chars"]
    if items:
        memory.allocate(block, shape.element, len(items) + (shape.kind == "string"))
    else:
        memory.clear(block, shape.works["block" if shape.kind == "vector" else "chars"].shape)
    if shape.kind == "vector":
        memory.copy_pointer(works["items"], block)
    for name in ("size", "capacity"):
        memory.put(works[name], shape.works[name].shape, len(items))
    for index, item in enumerate(items):
        _write(memory, memory.target(block, shape.element, index), shape.element, item)


def _fill_chain(memory: Memory, place: Place, shape: Shape, items: Sequence[Any]) -> None:
    node, links = shape.element, shape.element.works
    first, last = (memory.part(memory.part(place, shape.works["ends"]), end) for end in shape.works["ends"].shape.parts)
    memory.put(memory.part(place, shape.works["size"]), shape.works["size"].shape, len(items))
    for end in (first, last):
        memory.clear(end, links["next"].shape)
    pointers, pointer = [], first
    for item in items:
        memory.allocate(pointer, node, 1)
        made = memory.target(pointer, node, 0)
        held, value = memory.part(made, links["value"]), links["value"].shape
        _write(memory, held, value, item)
        if shape.kind == "tree":
            key = (memory.part(held, value.parts[0]), value.parts[0].shape) if node.length else (held, value)
            memory.point(memory.part(made, links["key"]), *key)
        memory.copy_pointer(memory.part(made, links["previous"]), last)
        memory.copy_pointer(last, pointer)
        pointers.append(pointer)
        pointer = memory.part(made, links["next"])
    if shape.kind == "tree":
        _plant(memory, memory.part(place, shape.works["root"]), node, pointers, _HIGHEST_PRIORITY)


def _plant(memory: Memory, root: Place, node: Shape, pointers: Sequence[Place], priority: int) -> None:
    """Make a balanced search tree of nodes that are in order."""
    links, middle = node.works, len(pointers) // 2
    if not pointers:
        memory.clear(root, links["next"].shape)
        return
    memory.copy_pointer(root, pointers[middle])
    top = memory.target(root, node, 0)
    memory.put(memory.part(top, links["priority"]), links["priority"].shape, priority)
    _plant(memory, memory.part(top, links["low"]), node, pointers[:middle], priority - 1)
    _plant(memory, memory.part(top, links["high"]), node, pointers[middle + 1 :], priority - 1)

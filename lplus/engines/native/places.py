"""The native engine's data, by address."""

from __future__ import annotations

import contextlib
import ctypes
import struct
from collections.abc import Callable, Iterator
from typing import Any

from lplus.compiled import ALIVE, ON_HEAP
from lplus.engines.native.image import Image
from lplus.engines.native.rows import SPAN, memory, text
from lplus.interface import CODES
from lplus.shapes import Part, Shape, Shapes


def _layout(shape: Shape) -> str:
    if shape.kind == "number":
        return f"={CODES[shape.name]}"
    return f"={shape.length}{'B' if shape.kind == 'union' else CODES[shape.element.name]}"


class Addresses:
    def __init__(
        self, image: Image, shapes: Shapes, row: Callable[[str, int], memoryview], span: Callable[[str], bytes]
    ) -> None:
        self.shapes, self._image, self._row, self._span = shapes, image, row, span

    @contextlib.contextmanager
    def variables(self, writes: bool) -> Iterator[int]:
        buffer = ctypes.create_string_buffer(self.shapes.size + 1)
        self._image.call("state.get", ctypes.addressof(buffer))
        yield ctypes.addressof(buffer)
        if writes:
            self._image.call("state.put", ctypes.addressof(buffer))

    @contextlib.contextmanager
    def module(self, name: str, index: int, writes: bool) -> Iterator[int]:
        yield ctypes.addressof(ctypes.c_char.from_buffer(self._row(name, index)))

    def part(self, place: int, part: Part) -> int:
        return place + int(part.at)

    def element(self, place: int, shape: Shape, index: int) -> int:
        return place + index * int(shape.extent)

    def get(self, place: int, shape: Shape) -> Any:
        data = ctypes.string_at(place, int(shape.extent))
        if shape.kind == "text":
            return text(*SPAN.unpack(data)) if self.leads_somewhere(place, shape) else None
        values = struct.unpack_from(_layout(shape), data)
        return values[0] if shape.kind == "number" else list(values)

    def put(self, place: int, shape: Shape, value: Any) -> None:
        data = memory(place, int(shape.extent))
        if shape.kind == "text":
            data[:] = bytes(SPAN.size) if value is None else self._span(value)
        else:
            struct.pack_into(_layout(shape), data, 0, *([value] if shape.kind == "number" else value))

    def leads_somewhere(self, pointer: int, shape: Shape) -> bool:
        start = ctypes.c_long.from_address(pointer).value
        on_heap = shape.extent == SPAN.size and ctypes.c_long.from_address(pointer + 16).value < 0
        return bool(start) and (not on_heap or ctypes.c_long.from_address(start - 8).value == ALIVE)

    def block_length(self, pointer: int, shape: Shape) -> int | None:
        _, offset, size = SPAN.unpack(ctypes.string_at(pointer, SPAN.size))
        return (size - ON_HEAP) // int(shape.extent) if size < 0 and not offset else None

    def clear(self, pointer: int, shape: Shape) -> None:
        ctypes.memset(pointer, 0, int(shape.extent))

    def target(self, pointer: int, shape: Shape, index: int) -> int:
        start, offset, _ = SPAN.unpack(ctypes.string_at(pointer, SPAN.size))
        return self.element(start + offset, shape, index)

    def allocate(self, pointer: int, shape: Shape, count: int) -> None:
        size = count * int(shape.extent)
        SPAN.pack_into(memory(pointer, SPAN.size), 0, self._image.call("lp_block", size), 0, size | ON_HEAP)

    def copy_pointer(self, pointer: int, source: int) -> None:
        ctypes.memmove(pointer, source, SPAN.size)

    def point(self, pointer: int, target: int, shape: Shape) -> None:
        SPAN.pack_into(memory(pointer, SPAN.size), 0, target, 0, shape.extent)

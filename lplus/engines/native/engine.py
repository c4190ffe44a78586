"""The native engine. The structures that it reads are those of lplus/library/native/."""

from __future__ import annotations

import contextlib
import ctypes
import signal
import struct
import threading
import weakref
from collections.abc import Collection, Iterator, Sequence
from typing import Any, Protocol

from lplus import builtins, limits
from lplus.compiled import NativeCode
from lplus.engines.engine import Drawn, Outcome, Values
from lplus.engines.native import timer
from lplus.engines.native.image import Chars, Image
from lplus.interface import CODES, Interface, Module, Setting

_CELL = struct.Struct("=iI")
_SPAN = struct.Struct("=Qqq")
_DRAWN = struct.Struct("=4q14fi4x")
_OFFER = struct.Struct("=d5q")
_POOL_LONGS, _ROW_SIZE, _ROWS = 9, 1, 2
_SIZE_MASK = (1 << 63) - 1


class Interruptible(Protocol):
    interrupted: bool


class NativeEngine:
    def __init__(self, code: NativeCode, interface: Interface, host: Interruptible, most_modules: int | None) -> None:
        self._code, self._host = code, host
        self._image = image = Image(code, host)
        self._functions = set(code.functions)
        self._modules = {module.kind: module for module in interface.modules}
        self._texts: dict[str, Any] = {}  # the buffers that the model's text pointers lead to
        self._turtle_started = False
        image.long("lp_most_modules").value = min(most_modules or limits.MODULES, limits.MOST_MODULES)
        image.call("model.open")
        self._pools = image.long("lp_pools").value
        self._open, self._close = (self._pool(kind, 0) for kind in (builtins.SB, builtins.EB))
        self._culprit, self._too_deep = image.long("lp_culprit"), image.long("lp_too_deep")
        self._variables = {
            name: self._view(image.address(f"var.{name}"), type_) for name, type_ in code.variables.items()
        }
        self._release = weakref.finalize(self, image.close)

    def _pool(self, kind: int, field: int) -> ctypes.c_long:
        return ctypes.c_long.from_address(self._pools + 8 * (kind * _POOL_LONGS + field))

    @staticmethod
    def _view(address: int, type_: str) -> Any:
        code = "B" if type_ == "text" else CODES[type_]
        size = _SPAN.size if type_ == "text" else struct.calcsize(code)
        return memoryview((ctypes.c_char * size).from_address(address)).cast("B").cast(code)  # type: ignore[call-overload]

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """KeyboardInterrupt could be lost on its way into a callback, so Ctrl-C only leaves a note meanwhile."""
        in_main_thread = threading.current_thread() is threading.main_thread()
        takes_signal = in_main_thread and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if takes_signal:
            signal.signal(signal.SIGINT, self._note_interrupt)
        self._image.measure_stack()
        timer.watch(self._image.attention)
        try:
            yield
        finally:
            timer.release(self._image.attention)
            if takes_signal:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def _note_interrupt(self, *_: object) -> None:
        self._host.interrupted = True
        self._image.attention.value = 1

    # ------------------------------------------------------------ entries and variables

    def has(self, entry: str) -> bool:
        return f"entry.{entry}" in self._functions

    def call(self, entry: str) -> int:
        return self._image.call(f"entry.{entry}")

    def get(self, variable: str) -> Setting:
        view = self._variables[variable]
        return _text(*_SPAN.unpack(view)) if self._code.variables[variable] == "text" else view[0]

    def set(self, variable: str, value: Setting) -> None:
        if isinstance(value, str):
            self._variables[variable][:] = self._span(value)
        elif variable in self._variables:
            self._variables[variable][0] = value

    def _span(self, text: str) -> bytes:
        buffer = self._texts.setdefault(text, ctypes.create_string_buffer(text.encode("utf-8", "surrogateescape")))
        return _SPAN.pack(ctypes.addressof(buffer), 0, len(buffer))

    # ------------------------------------------------------------ sweeps

    def _outcome(self) -> Outcome:
        culprit, too_deep = self._culprit.value, self._too_deep.value
        surplus = self._open.value - self._close.value
        return Outcome(
            surplus, self._code.rules[culprit - 1] if culprit and surplus else None, too_deep - 1 if too_deep else None
        )

    def _sweep(self, stage: str, group: int, view: int, setting: int) -> bool:
        """A group without rules of its own has no function, and takes group 0's."""
        for name in (f"{stage}.{group}.{view}", f"{stage}.0.{view}"):
            if name in self._functions:
                self._image.call(name, setting)
                return True
        self._culprit.value = self._too_deep.value = 0
        return False

    def begin(self, ring: bool) -> Outcome:
        self._image.long("lp_ring").value = ring
        self._image.call("lp_begin", True)
        self.call("axiom")
        self._image.call("lp_adopt")
        return self._outcome()

    def produce(self, group: int, forward: bool) -> Outcome:
        self._sweep("production", group, 0, forward)
        return self._outcome()

    def decompose(self, group: int, depth: int) -> Outcome:
        self._sweep("decomposition", group, 0, depth)
        return self._outcome()

    def offers(self, group: int) -> list[float]:
        self._image.call("lp_remove_cuts")
        self._sweep("production", group, 0, True)
        count = self._image.long("lp_offer_count").value
        return [
            offer[0] for offer in _OFFER.iter_unpack(_bytes(self._image.long("lp_offers").value, count * _OFFER.size))
        ]

    def fire(self, offer: int | None) -> Outcome:
        self._image.call("lp_fire", -1 if offer is None else offer)
        return self._outcome()

    def interpret(self, group: int, view: int, depth: int, listed: Collection[int]) -> tuple[Outcome, list[Drawn]]:
        image = self._image
        if not self._turtle_started:
            image.call("lp_start_turtle")
            self._turtle_started = True
        mask = ctypes.create_string_buffer(bytes(kind in listed for kind in range(image.long("lp_kinds").value)))
        image.long("lp_listed").value = ctypes.addressof(mask) if listed else 0
        if not self._sweep("interpretation", group, view, depth):
            image.call("lp_interpret_plainly")
        listing, offset, drawn = _bytes(image.long("lp_listing").value, image.long("lp_listing_size").value), 0, []
        while offset < len(listing):
            kind, origin, nested, size, *turtle = _DRAWN.unpack_from(listing, offset)
            values = self._values(self._modules[kind], listing, offset + _DRAWN.size)
            position, heading, left, up = ((turtle[at], turtle[at + 1], turtle[at + 2]) for at in (0, 3, 6, 9))
            drawn.append(Drawn(kind, values, origin, bool(nested), position, heading, left, up, turtle[12], turtle[13]))
            offset += _DRAWN.size + -(-size // 8) * 8
        return self._outcome(), drawn

    # ------------------------------------------------------------ the string

    def size(self) -> int:
        return self._image.long("lp_string", 1).value

    def _cells(self) -> memoryview:
        return _memory(self._image.long("lp_string").value, self.size() * _CELL.size)

    def kinds(self) -> Sequence[int]:
        return self._cells().cast("i")[::2].tolist()

    def stray_bracket(self) -> int | None:
        place = self._image.call("lp_stray_bracket")
        return None if place < 0 else place

    def _row(self, module: Module, cells: memoryview, place: int) -> memoryview:
        size = self._pool(module.kind, _ROW_SIZE).value
        if not size:
            return cells[place * _CELL.size + 4 : (place + 1) * _CELL.size]
        return _memory(
            self._pool(module.kind, _ROWS).value + _CELL.unpack_from(cells, place * _CELL.size)[1] * size, size
        )

    def _columns(self, module: Module) -> Iterator[tuple[str, int, bool]]:
        """For each column: its format, its offset in the row, and whether it is an array."""
        for type_, offset in zip(module.columns.values(), self._code.offsets[module.kind], strict=True):
            scalar, _, length = type_.removesuffix("]").partition("[")
            yield "" if scalar == "text" else f"={length}{CODES[scalar]}", offset, bool(length)

    def _values(self, module: Module, row: bytes | memoryview, start: int = 0) -> Values:
        return tuple(
            struct.unpack_from(layout, row, start + offset)[slice(None) if many else 0]
            if layout
            else _text(*_SPAN.unpack_from(row, start + offset))
            for layout, offset, many in self._columns(module)
        )

    def values(self, module: Module, places: Sequence[int]) -> list[Values]:
        cells = self._cells()
        return [self._values(module, self._row(module, cells, place)) for place in places]

    def _fill(self, module: Module, row: memoryview, values: Values) -> None:
        for (layout, offset, many), value in zip(self._columns(module), values, strict=True):
            if layout:
                struct.pack_into(layout, row, offset, *(value if many else [value]))
            else:
                row[offset : offset + _SPAN.size] = self._span(value)

    def overwrite(self, module: Module, place: int, values: Values) -> None:
        self._fill(module, self._row(module, self._cells(), place), values)

    def replace_string(self, modules: Sequence[tuple[Module, Values]]) -> None:
        for module, values in modules:
            row = _memory(self._image.call("lp_add", module.kind), self._pool(module.kind, _ROW_SIZE).value or 4)
            row[:] = bytes(len(row))
            self._fill(module, row, values)
        self._image.call("lp_adopt")

    def close(self) -> None:
        self._release()


def _memory(address: int, size: int) -> memoryview:
    return memoryview((ctypes.c_char * size).from_address(address) if size else bytearray()).cast("B")


def _bytes(address: int, size: int) -> bytes:
    return bytes(_memory(address, size))


def _text(start: int, offset: int, size: int) -> str:
    room = max(0, (size & _SIZE_MASK) - offset) if offset >= 0 else 0
    return Chars(start + offset, room).read(room).decode("utf-8", "surrogateescape") if start else ""

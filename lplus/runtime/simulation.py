"""One run of a model."""

from __future__ import annotations

import contextlib
import os
import sys
import weakref
from array import array
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, BinaryIO, Self

from lplus import builtins, extras
from lplus.diagnostics import Diagnostic, Position, RunError, bad_input
from lplus.engines.engine import Drawn, Engine
from lplus.faults import Exit, Fault
from lplus.files import FilePath
from lplus.interface import CODES, Module, Setting
from lplus.runtime import settings, tables
from lplus.runtime.derivation import Derivation, Warn
from lplus.runtime.host import Host
from lplus.runtime.services import Services
from lplus.runtime.setup import Setup

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from pandas import DataFrame

    from lplus.runtime.edits import NewModule

_MOST_WARNINGS = 20


class Simulation:
    """A model's string and variables, from its axiom on. Made by `Model.start`, and independent of every other."""

    def __init__(self, setup: Setup, name: str, engine: Engine, host: Host) -> None:
        self.engine = name  #: "native" or "python"
        self.warnings: list[Diagnostic] = []  #: those of this run; each is also printed, once
        self._setup, self._engine, self._host = setup, engine, host
        self._release = weakref.finalize(self, engine.close)  # at once, where a cycle would wait for the collector
        self._release.atexit = False
        self._state = "running"  # then finished, failed or closed
        self._series: dict[str, array[Any]] = {
            record.name: array(CODES[record.type].replace("?", "B")) for record in setup.interface.records
        }
        self._warn = _Warnings(setup.path, self.warnings)
        self._derivation = _derivation(setup, engine, self._warn)
        self._stdio = Services(setup, engine, host, self._derivation, self._warn).stdio
        for parameter, value in setup.settings.items():
            engine.set(parameter, value)
        with self._running():
            self._begin()

    def _initialize(self) -> None:
        self._derivation.call("initialize")
        self._initializers_write = self._stdio.has_written

    def _begin(self) -> None:
        beginning = self._setup.beginning
        if beginning is None:
            self._initialize()
            self._derivation.start()
        elif isinstance(beginning, Sequence):
            from lplus.runtime import edits

            self._initialize()
            self._derivation.start(lambda: edits.insert(self._engine, self._setup.interface, 0, beginning))
        else:
            from lplus.runtime import resuming

            resuming.restore(self, beginning)

    # ------------------------------------------------------------ running

    @property
    def steps(self) -> int:
        """How many steps have been taken."""
        return self._derivation.step_number

    @property
    def length(self) -> int | None:
        """The model's derivation length, if it has one."""
        return self._derivation.length

    @property
    def finished(self) -> bool:
        """Whether the run is over: it reached its end, the model stopped it, or it failed."""
        return self._state != "running"

    def step(self, count: int = 1, *, progress: Callable[[int], object] | None = None) -> Self:
        """Take `count` steps, even beyond the derivation length. If the model calls Stop, the run ends there."""
        return self._advance(self.steps + count, False, progress)

    def run(self, steps: int | None = None, *, progress: Callable[[int], object] | None = None) -> Self:
        """Go on to the derivation length, or until `steps` have been taken in all, and then run the End block.

        `progress` is called after each step with its number.
        """
        last = self.length if steps is None else steps
        if last is None and not self.finished:
            hint = "add 'derivation length: N;' to it, or give the number of steps"
            raise bad_input(Position(self._setup.path), "the model has no derivation length", hint)
        return self._advance(last or 0, True, progress)

    def _advance(self, last: int, ends: bool, progress: Callable[[int], object] | None) -> Self:
        self._check_idle()
        if self.finished:
            return self
        derivation, engine = self._derivation, self._engine
        with self._running():
            while derivation.step_number < last and not derivation.steering.stopped:
                derivation.step()
                for name, values in self._series.items():
                    values.append(engine.get(name))
                self._host.attend()
                if progress:
                    progress(derivation.step_number)
            if ends or derivation.steering.stopped:
                derivation.finish()
                self._state = "finished"
                self._verify()
        return self

    @contextlib.contextmanager
    def _running(self) -> Iterator[None]:
        sys.stdout.flush()
        try:
            with self._engine.running():
                try:
                    yield
                finally:
                    self._stdio.flush(-1)
            self._host.attend()
        except Exit:
            self._state = "finished"
        except Fault as fault:
            self._state = "failed"
            when = f"at step {self.steps}" if self.steps else "before the first step"
            message = f"{fault.message}, {f'in {fault.within}, ' * bool(fault.within)}{when}"
            raise RunError(Diagnostic(fault.position or Position(self._setup.path), message, fault.hint)) from fault
        except BaseException:
            self._state = "failed"  # it was cut short in the middle of a step
            raise

    def _verify(self) -> None:
        wanted = self._setup.interface.verify
        if wanted is not None and (found := self.names()) != list(wanted):
            place = next(
                (index for index, pair in enumerate(zip(found, wanted, strict=False)) if pair[0] != pair[1]),
                min(len(found), len(wanted)),
            )
            has, wants = ((names[place] if place < len(names) else "its end") for names in (found, wanted))
            position = self._setup.interface.position_of("verify")
            raise VerificationError(
                Diagnostic(position, f"VerifyString fails: at place {place} the string has {has}, not {wants}")
            )

    def close(self) -> None:
        """Destroy the model's globals, close its files and free the string. `series` stays readable."""
        if self._state == "closed":
            return
        try:
            if self._state != "failed":
                with self._running():
                    self._derivation.call("finalize")
            with self._running():
                self._stdio.close_all()
        finally:
            self._state = "closed"
            self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    # ------------------------------------------------------------ between steps

    @property
    def parameters(self) -> dict[str, Setting]:
        """The present value of each `param`. An enum's is its number."""
        return {each.name: self._string().get(each.name) for each in self._setup.interface.parameters}

    def set(self, parameters: Mapping[str, object] | None = None, /, **more: object) -> Self:
        """Change parameters for the steps to come. What Start has already made of them stays as it is."""
        known = {each.name: each for each in self._setup.interface.parameters}
        chosen = {name: settings.named(known, name, value) for name, value in {**(parameters or {}), **more}.items()}
        self._check_idle()
        with self._running():
            self._derivation.set_parameters(chosen)
        return self

    def insert(self, index: int, *modules: NewModule) -> Self:
        """Put modules before the one at `index`. Each is a name, or a tuple of a name and its parameters."""
        from lplus.runtime import edits

        self._check_idle()
        edits.insert(self._engine, self._setup.interface, index, modules)
        return self

    def cut(self, *indices: int) -> Self:
        """Remove the module at each index, with the rest of its branch.

        A model that must respond to a cut declares a module `HandCut`. That is then put before each index instead,
        and the model's own rules remove the branch.
        """
        from lplus.runtime import edits

        self._check_idle()
        edits.cut(self._engine, self._setup.interface, indices)
        return self

    def checkpoint(self, file: FilePath | BinaryIO) -> None:
        """Save the whole run, for `Model.resume`."""
        from lplus.runtime import checkpoint, resuming

        self._check_idle()
        checkpoint.write(resuming.capture(self), file)

    def _check_idle(self) -> None:
        if self._state in ("failed", "closed"):
            raise RunError(Diagnostic(None, f"this simulation has {self._state}, and cannot go on", "start another"))
        if self._derivation.in_step:
            raise RunError(Diagnostic(None, "this simulation is in the middle of a step", "wait until it has ended"))

    # ------------------------------------------------------------ results

    @property
    def series(self) -> dict[str, NDArray[Any]]:
        """Each `record`, with a value for every step so far."""
        import numpy

        return {
            each.name: numpy.array(self._series[each.name], CODES[each.type]) for each in self._setup.interface.records
        }

    def __len__(self) -> int:
        """The number of modules in the string."""
        return self._string().size()

    def __bool__(self) -> bool:
        return True

    def names(self) -> list[str]:
        """The name of each module in the string."""
        names = {module.kind: module.name for module in self._setup.interface.modules}
        return [names[kind] for kind in self._string().kinds()]

    def table(self, module: str, parent: str | None = None) -> NDArray[Any]:
        """A row for each module of one type: its parameters, its `index` in the string, and its `parent`'s index.

        The parent is the nearest module on the way to the root that the model itself declares, or that is of the
        type `parent`; -1 if there is none.
        """
        modules = self._setup.interface.modules
        bearers = (
            [self._module(parent).kind]
            if parent
            else [each.kind for each in modules if each.name not in builtins.MODULES]
        )
        return tables.table(self._string(), self._module(module), set(bearers))

    def frame(self, module: str | None = None, parent: str | None = None) -> DataFrame:
        """As a pandas frame: the records, by step; or the `table` of a module, by its place in the string."""
        pandas = extras.require("pandas", "tables", "a data frame")
        if module is None:
            frame = pandas.DataFrame(self.series, index=pandas.RangeIndex(1, self.steps + 1, name="step"))
            frame.attrs["units"] = {record.name: record.unit for record in self._setup.interface.records}
            return frame
        return pandas.DataFrame(dict(tables.flat_columns(self.table(module, parent)))).set_index("index")

    @property
    def profile(self) -> dict[str, tuple[int, float]]:
        """For a run started with `profile=True`: how often each phase and block has run, and its own seconds."""
        return dict(getattr(self._derivation, "times", {}))

    def save(self, path: FilePath, *, color_by: str | None = None) -> None:
        """Write the series (.csv) or the plant, in the format that the file's extension names.

        `color_by` is "MODULE.FIELD": a value to show on the organs, in place of their own colours.
        """
        from lplus import outputs

        outputs.save(self, os.fspath(path), color_by)

    def _module(self, name: str) -> Module:
        return self._setup.interface.module(name)

    def _string(self) -> Engine:
        if self._state == "closed":
            raise RunError(Diagnostic(None, "this simulation is closed, and its string is gone"))
        return self._engine

    def _draw(self, view: int, kinds: Collection[int]) -> Sequence[Drawn]:
        with self._running():
            return self._derivation.interpret(view, kinds)
        return []

    def _repr_html_(self) -> str:
        from lplus import notebook

        return notebook.summary(self)

    def __repr__(self) -> str:
        return f"<Simulation of {self._setup.path}: {self._state} at step {self.steps}, on the {self.engine} engine>"


class _Warnings:
    """Prints each warning once. It is no method of the simulation, which is then freed as soon as it is dropped."""

    def __init__(self, path: str, given: list[Diagnostic]) -> None:
        self._path, self._given = path, given

    def __call__(self, message: str, hint: str = "", position: Position | None = None) -> None:
        warning = Diagnostic(position or Position(self._path), message, hint, "warning")
        if len(self._given) < _MOST_WARNINGS and warning not in self._given:
            self._given.append(warning)
            sys.stdout.flush()
            print(warning, file=sys.stderr)


def _derivation(setup: Setup, engine: Engine, warn: Warn) -> Derivation:
    if not (setup.profile or setup.trace):
        return Derivation(engine, setup.interface, setup.seed, warn)
    from lplus.runtime import watching

    derivation = (watching.Profiled if setup.profile else Derivation)(engine, setup.interface, setup.seed, warn)
    if setup.trace:
        watching.trace(engine, derivation, setup.trace)
    return derivation


class VerificationError(RunError):
    """The final string is not the one that `VerifyString` gives."""

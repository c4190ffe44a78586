"""One run of a model."""

from __future__ import annotations

import contextlib
import os
import sys
from array import array
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

from lplus import builtins
from lplus.diagnostics import Diagnostic, Position, RunError, bad_input, suggest
from lplus.engines.engine import Drawn, Engine
from lplus.faults import Exit, Fault
from lplus.files import FilePath
from lplus.interface import CODES, Interface, Module, Setting
from lplus.runtime import tables
from lplus.runtime.derivation import Derivation, Exchange
from lplus.runtime.host import Host
from lplus.runtime.saved_strings import SavedStrings
from lplus.runtime.scenery import Scenery
from lplus.runtime.system import System
from lplus.stdio.iostreams import Iostreams

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from lplus.companions import Companions
    from lplus.environments import Environment

_MOST_WARNINGS = 20


class Setup(NamedTuple):
    """What a simulation is started with, besides its engine."""

    path: str
    interface: Interface
    settings: Mapping[str, Setting]
    seed: int | None
    folders: list[str]
    companions: Companions | None
    values: Mapping[str, Setting]  # for those of the .vset file
    environment: Environment | None
    flags: list[str]  # lpfg's


class Simulation:
    """A model's string and variables, from its axiom on. Made by `Model.start`, and independent of every other."""

    def __init__(self, setup: Setup, name: str, engine: Engine, host: Host) -> None:
        self.engine = name  #: "native" or "python"
        self.warnings: list[Diagnostic] = []  #: those of this run; each is also printed, once
        self._setup, self._engine, self._host = setup, engine, host
        self._state = "running"  # then finished, failed or closed
        self._series: dict[str, array[Any]] = {
            record.name: array(CODES[record.type].replace("?", "B")) for record in setup.interface.records
        }
        self._stdio = Iostreams(setup.folders, self._warn)
        self._derivation = derivation = Derivation(engine, setup.interface, setup.seed, self._warn)
        host.parts = [self._stdio, System(setup.seed), derivation.steering, derivation.gillespie, derivation]
        self._scenery = Scenery(setup.companions, setup.values, self._warn)
        host.parts.append(self._scenery)
        host.parts.append(SavedStrings(engine, setup.interface, self._stdio.path, lambda: derivation.in_sweep))
        host.on_demand["mtg"] = self._mtg_reader
        host.on_demand["light"] = self._declared_light
        derivation.exchange = self._exchange()
        for parameter, value in setup.settings.items():
            engine.set(parameter, value)
        with self._running():
            derivation.start()

    def _mtg_reader(self) -> object:
        from lplus.runtime.mtg_input import MtgInput

        return MtgInput(self._stdio.path, self._warn)

    def _declared_light(self) -> object:
        from lplus.light.declared import Declared
        from lplus.light.exchange import LightExchange

        setup, light = self._setup, Declared()
        if self._derivation.exchange:
            self._warn("the light that the model declares is ignored: an environment answers its queries")
        else:
            contours = self._scenery.edited_contours()
            self._derivation.exchange = LightExchange(
                self._engine, setup.interface, light, setup.companions, contours, setup.seed, self._warn
            )
        return light

    def _exchange(self) -> Exchange | None:
        setup, environment = self._setup, self._setup.environment
        described = setup.companions.environment if setup.companions else None
        if environment is None and described is None:
            return None
        from lplus.environments import create
        from lplus.runtime.exchange import QueryExchange

        clears = "-cleanEA20" in setup.flags
        if environment is None and described:
            if described.program.lower() == "quasimc":
                from lplus.environments.quasimc.exchange import QuasiMCExchange

                return QuasiMCExchange(self._engine, setup.interface, described, setup.seed, clears, self._warn)
            environment = connection = create(described)
            for warning in connection.warnings:
                self._warn(warning.message, warning.hint, warning.position)
        assert environment is not None
        sends_following = described.following_module if described else True
        return QueryExchange(self._engine, setup.interface, environment, sends_following, clears)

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

    def step(self, count: int = 1) -> Self:
        """Take `count` steps, even beyond the derivation length. If the model calls Stop, the run ends there."""
        return self._advance(self.steps + count, False, None)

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
        if self._state in ("failed", "closed"):
            raise RunError(Diagnostic(None, f"this simulation has {self._state}, and cannot go on", "start another"))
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

    def _warn(self, message: str, hint: str = "", position: Position | None = None) -> None:
        warning = Diagnostic(position or Position(self._setup.path), message, hint, "warning")
        if len(self.warnings) < _MOST_WARNINGS and warning not in self.warnings:
            self.warnings.append(warning)
            self._stdio.flush(1)
            print(warning, file=sys.stderr)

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
            self._engine.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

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

    def save(self, path: FilePath, *, color_by: str | None = None) -> None:
        """Write the series (.csv) or the plant, in the format that the file's extension names.

        `color_by` is "MODULE.FIELD": a value to show on the organs, in place of their own colours.
        """
        from lplus import outputs

        outputs.save(self, os.fspath(path), color_by)

    def _module(self, name: str) -> Module:
        return find_module(self._setup.interface, name)

    def _string(self) -> Engine:
        if self._state == "closed":
            raise RunError(Diagnostic(None, "this simulation is closed, and its string is gone"))
        return self._engine

    def _draw(self, view: int, kinds: Collection[int]) -> Sequence[Drawn]:
        with self._running():
            return self._derivation.interpret(view, kinds)
        return []

    def __repr__(self) -> str:
        return f"<Simulation of {self._setup.path}: {self._state} at step {self.steps}, on the {self.engine} engine>"


class VerificationError(RunError):
    """The final string is not the one that `VerifyString` gives."""


def find_module(model: Interface, name: str) -> Module:
    modules = {module.name: module for module in model.modules}
    if name not in modules:
        raise bad_input(
            None, f"the model has no module '{name}'", suggest(name, modules) or f"it has {', '.join(modules)}"
        )
    return modules[name]

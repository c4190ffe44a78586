"""A compiled model, from which simulations start."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from lplus import bundled, compilation, files, limits
from lplus.compiled import PythonCode
from lplus.diagnostics import Diagnostic, EngineError, Position, bad_input, suggest
from lplus.engines.engine import Engine
from lplus.interface import Interface, Parameter, Record, Setting
from lplus.runtime import settings
from lplus.runtime.host import Host
from lplus.runtime.simulation import Setup, Simulation

if TYPE_CHECKING:
    from lplus.companions import Companions
    from lplus.environments import Environment

ENGINES = ("auto", "python", "native")


def load(model: files.FilePath, *companions: files.FilePath, defines: Mapping[str, object] | None = None) -> Model:
    """Compile a model: a file, a bundled name, a vlab or L-studio folder, or a module from `lplus compile`.

    `companions` are its view, function, contour and other files. `defines` are macros, as after -D.
    Raises CompileError with all of the model's errors, or InputError.
    """
    path, others, folder, flags = os.fspath(model), [os.fspath(each) for each in companions], "", list[str]()
    if not os.path.isfile(path) and (known := bundled.models()) and (path in known or not os.path.exists(path)):
        if path not in known:
            nearby = os.listdir(os.path.dirname(path) or ".") if os.path.isdir(os.path.dirname(path) or ".") else []
            hint = suggest(os.path.basename(path), [*known, *nearby]) or "'lplus models' lists the bundled ones"
            raise bad_input(Position(path), "there is no such file, folder or bundled model", hint)
        loaded = load(known[path].path, *companions, defines=defines)
        loaded.name = path
        return loaded
    if os.path.isdir(path):
        from lplus.companions import find_model

        folder, (path, listed, flags) = path, find_model(path)
        others = [*listed, *others]
    return Model(path, others, {name: _macro(value) for name, value in (defines or {}).items()}, folder, flags)


def _macro(value: object) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


class Model:
    """A checked model. Make one with `lplus.load`."""

    def __init__(
        self, path: str, companions: Sequence[str], defines: dict[str, str], folder: str, flags: Sequence[str]
    ) -> None:
        self.path = path
        self.name = os.path.basename(path)  #: a bundled model's name, or else its file's
        self.warnings: list[Diagnostic] = []  #: from the compiler and from the companion files
        self._folder, self._flags = folder, list(flags)
        self._companions: Companions | None = None
        if companions:
            from lplus.companions import load as load_companions

            self._companions = load_companions(companions)
            self.warnings += self._companions.warnings
            defines = self._companions.defines | defines
        self._compilation: compilation.Compilation | _Precompiled
        if path.endswith(".py"):
            self._compilation = _Precompiled(path)
        else:
            self._compilation = compilation.Compilation(path, defines)
            self.warnings += self._compilation.summary.warnings

    @property
    def _interface(self) -> Interface:
        source = self._compilation
        return source.interface if isinstance(source, _Precompiled) else source.summary.interface

    @property
    def parameters(self) -> dict[str, Parameter]:
        """What can be set: each `param`, and each value of a .vset file."""
        values = self._companions.values if self._companions else ()
        found = {value.name: Parameter(value.name, "float", value.value, "from the .vset file") for value in values}
        return found | {parameter.name: parameter for parameter in self._interface.parameters}

    @property
    def records(self) -> dict[str, Record]:
        return {record.name: record for record in self._interface.records}

    def start(
        self,
        parameters: Mapping[str, object] | None = None,
        /,
        *,
        seed: int | None = None,
        engine: str | None = None,
        max_modules: int | None = None,
        environment: Environment | None = None,
        **more: object,
    ) -> Simulation:
        """Run Start and the axiom. Parameters are given by keyword, or in a mapping if their names clash with these.

        `seed` seeds every random stream before Start. `engine` is "auto", "python" or "native"; by default it is
        LPLUS_ENGINE, or "auto". `environment` answers E1, E2 and EA20, in place of the program in a .e file.
        """
        chosen = {name: self._setting(name, value) for name, value in {**(parameters or {}), **more}.items()}
        if seed is not None:
            seed = int(settings.checked(Parameter("seed", "long", 0), seed))
        host = Host()
        name, running = self._engine(
            engine or os.environ.get("LPLUS_ENGINE") or "auto", host, _module_limit(max_modules)
        )
        own = {each.name: chosen.pop(each.name) for each in self._interface.parameters if each.name in chosen}
        folders = [self._folder] if self._folder else ["", os.path.dirname(self.path)]
        setup = Setup(
            self.path, self._interface, own, seed, folders, self._companions, chosen, environment, self._flags
        )
        return Simulation(setup, name, running, host)

    def _setting(self, name: str, value: object) -> Setting:
        parameters = self.parameters
        if name not in parameters:
            listing = (
                f"it has {', '.join(parameters)}" if parameters else "declare one with 'param'; a macro is set with -D"
            )
            raise bad_input(None, f"the model has no parameter '{name}'", suggest(name, parameters) or listing)
        return settings.checked(parameters[name], value)

    def _engine(self, wanted: str, host: Host, most_modules: int | None) -> tuple[str, Engine]:
        if wanted not in ENGINES:
            raise bad_input(None, f"there is no engine '{wanted}'", f"choose from {', '.join(ENGINES)}")
        source = self._compilation
        if isinstance(source, _Precompiled):
            if wanted == "native":
                raise EngineError(Diagnostic(Position(self.path), "a Python module runs only on the Python engine"))
        elif wanted != "python":
            try:
                code = source.native
                from lplus.engines.native.engine import NativeEngine

                return "native", NativeEngine(code, self._interface, host, most_modules)
            except EngineError as error:
                if wanted == "native":
                    raise
                print(f"lplus: using the Python engine, since {error.diagnostics[0].message}", file=sys.stderr)
        from lplus.engines.python.engine import PythonEngine

        return "python", PythonEngine(source.python, compilation.python_turtle, host, most_modules)

    def _sources(self) -> list[str]:
        source = self._compilation
        return [self.path] if isinstance(source, _Precompiled) else list(source.summary.sources.contents)

    def to_python(self) -> str:
        """The module that the Python engine runs."""
        return self._compilation.python.source

    def __repr__(self) -> str:
        return f"<Model {self.path}>"


def _module_limit(given: int | None) -> int | None:
    value: object = os.environ.get("LPLUS_MAX_MODULES") or None if given is None else given
    if value is None:
        return None
    limit = int(settings.checked(Parameter("max_modules", "long", 0), value))
    if not 0 < limit <= limits.MOST_MODULES:
        raise bad_input(None, f"the limit on modules must be from 1 to {limits.MOST_MODULES:,}, not {limit}")
    return limit


class _Precompiled:
    """A module that `lplus compile` wrote. Loading it runs it, as importing it would."""

    def __init__(self, path: str) -> None:
        from lplus.engines.python.loading import Loaded, byte_compiled

        source = files.read_text(path)
        if "lsystem = LSystem()" not in source:
            raise bad_input(Position(path), "this is not a module that 'lplus compile' wrote")
        try:
            self.python: PythonCode = byte_compiled(source, path)
        except SyntaxError as error:
            raise bad_input(Position(path, error.lineno or 0, error.offset or 0), error.msg) from error
        self.interface = Loaded(self.python).lsystem.interface

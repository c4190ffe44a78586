"""A compiled model, from which simulations start."""

from __future__ import annotations

import copy
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, BinaryIO

from lplus import builtins, bundled, cache, compilation, files, limits
from lplus.compiled import PythonCode
from lplus.diagnostics import Diagnostic, EngineError, InputError, Position, bad_input, suggest
from lplus.engines.engine import Engine
from lplus.interface import Interface, Parameter, Record, Setting
from lplus.runtime import settings
from lplus.runtime.host import Host
from lplus.runtime.setup import Setup
from lplus.runtime.simulation import Simulation

if TYPE_CHECKING:
    from lplus.companions import Companions
    from lplus.environments import Environment
    from lplus.runtime.edits import NewModule
    from lplus.stdio.iostreams import Iostreams

Functions = Mapping[str, Callable[..., object]]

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
        self._companion_paths = list(companions)  # for a sweep to send along
        self._stdio: Callable[..., Iostreams] | None = None
        self._companions: Companions | None = None
        if companions:
            from lplus.companions import load as load_companions

            self._companions = load_companions(companions)
            self.warnings += self._companions.warnings
            defines = self._companions.defines | defines
        self._defines = defines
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
        functions: Functions | None = None,
        axiom: Iterable[NewModule] | None = None,
        profile: bool = False,
        trace: Callable[[str], object] | None = None,
        **more: object,
    ) -> Simulation:
        """Run Start and the axiom. Parameters are given by keyword, or in a mapping if their names clash with these.

        `seed` seeds every random stream before Start. `engine` is "auto", "python" or "native"; by default it is
        LPLUS_ENGINE, or "auto". `environment` answers E1, E2 and EA20, in place of the program in a .e file.
        `functions` are those that the model declares `extern "python"`. `axiom` takes the place of the model's: each
        module is a name, or a tuple of a name and its parameters. `profile` times each phase. `trace` is called with a
        line for each rule that applies, and needs the Python engine.
        """
        chosen = {**(parameters or {}), **more}
        given: dict[str, Any] = {"functions": functions, "axiom": axiom, "profile": profile, "trace": trace}
        for name in [name for name, value in given.items() if name in self.parameters and value not in (None, False)]:
            chosen[name], given[name] = given[name], None  # a model's parameter has the first claim to these names
        if seed is not None:
            seed = int(settings.checked(Parameter("seed", "long", 0), seed))
        setup = self._setup(chosen, seed, environment, given["functions"], given["profile"], given["trace"])
        if given["axiom"] is None:
            return self._simulation(setup, engine, max_modules)
        from lplus.runtime import edits

        modules = edits.listed(given["axiom"])
        model = self._knowing(map(edits.name_of, modules))
        return model._simulation(setup._replace(beginning=modules), engine, max_modules)

    def resume(
        self,
        checkpoint: files.FilePath | BinaryIO,
        parameters: Mapping[str, object] | None = None,
        /,
        *,
        engine: str | None = None,
        max_modules: int | None = None,
        environment: Environment | None = None,
        functions: Functions | None = None,
        profile: bool = False,
        trace: Callable[[str], object] | None = None,
        **more: object,
    ) -> Simulation:
        """Go on from `Simulation.checkpoint`, on either engine. Parameters that are given change from here on."""
        from lplus.runtime.checkpoint import read

        saved, changed = read(checkpoint), {**(parameters or {}), **more}
        own = {each.name for each in self._interface.parameters}
        first: dict[str, object] = {name: value for name, value in saved.settings.items() if name in self.parameters}
        first |= {name: value for name, value in changed.items() if name not in own}
        later = {name: self._setting(name, value) for name, value in changed.items() if name in own}
        try:
            setup = self._setup(first, saved.seed, environment, functions, profile, trace)
        except InputError:
            saved.check_model(self.path, self._digest())
            raise
        model = self._knowing(saved.modules)
        return model._simulation(setup._replace(beginning=saved), engine, max_modules).set(later)

    def _setup(
        self,
        parameters: Mapping[str, object],
        seed: int | None,
        environment: Environment | None,
        functions: Functions | None,
        profile: bool,
        trace: Callable[[str], object] | None,
    ) -> Setup:
        chosen = {name: self._setting(name, value) for name, value in parameters.items()}
        own = {each.name: chosen.pop(each.name) for each in self._interface.parameters if each.name in chosen}
        folders = [self._folder] if self._folder else ["", os.path.dirname(self.path)]
        setup = Setup(
            self.path, self._interface, own, seed, folders, self._companions, chosen, environment, self._flags
        )
        setup = setup._replace(stdio=self._stdio) if self._stdio else setup
        return setup._replace(digest=self._digest(), functions=functions or {}, profile=bool(profile), trace=trace)

    def _simulation(self, setup: Setup, engine: str | None, max_modules: int | None) -> Simulation:
        if setup.trace and engine == "native":
            raise bad_input(None, "only the Python engine can trace", "both engines apply the same rules")
        wanted, host = "python" if setup.trace else engine or os.environ.get("LPLUS_ENGINE") or "auto", Host()
        name, running = self._engine(wanted, host, module_limit(max_modules))
        return Simulation(setup._replace(interface=self._interface), name, running, host)

    def _knowing(self, names: Iterable[str]) -> Model:
        """Only the built-in modules that a model names are compiled, unless others are asked for."""
        known = {module.name for module in self._interface.modules}
        if isinstance(self._compilation, _Precompiled) or not builtins.MODULES.keys() & (set(names) - known):
            return self
        model = copy.copy(self)
        model._compilation = compilation.Compilation(self.path, self._defines | {builtins.EVERY_MODULE: "1"})
        return model

    def _digest(self) -> str:
        source = self._compilation
        contents = [] if isinstance(source, _Precompiled) else list(source.summary.sources.contents.values())
        return cache.digest(ascii((contents, sorted(self._defines.items()))).encode()).hex()

    def _setting(self, name: str, value: object) -> Setting:
        return settings.named(self.parameters, name, value)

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


def module_limit(given: int | None) -> int | None:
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

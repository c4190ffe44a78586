"""What a simulation is started with."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from lplus.interface import Interface, Setting
from lplus.stdio.iostreams import Iostreams

if TYPE_CHECKING:
    from lplus.companions import Companions
    from lplus.environments import Environment
    from lplus.runtime.checkpoint import Checkpoint
    from lplus.runtime.edits import NewModule


class Setup(NamedTuple):
    path: str
    interface: Interface
    settings: Mapping[str, Setting]
    seed: int | None
    folders: list[str]
    companions: Companions | None
    values: Mapping[str, Setting]  # for those of the .vset file
    environment: Environment | None
    flags: list[str]  # lpfg's
    stdio: Callable[..., Iostreams] = Iostreams
    digest: str = ""  # of the model's sources and macros
    functions: Mapping[str, Callable[..., object]] = {}
    beginning: Sequence[NewModule] | Checkpoint | None = None  # in place of the model's axiom
    profile: bool = False
    trace: Callable[[str], object] | None = None

"""lplus compiles and runs L+C plant growth models.

>>> simulation = lplus.load("aucam-simple").start(autonomy="branch").run()
>>> simulation.series["yield"]
"""

from lplus.api.model import Model, load
from lplus.api.simulation import Simulation
from lplus.api.sweep import SweepResult, sweep
from lplus.diagnostics import CompileError, Diagnostic, EngineError, InputError, LplusError, RunError

__version__ = "0.1.0"

__all__ = [
    "CompileError",
    "Diagnostic",
    "EngineError",
    "InputError",
    "LplusError",
    "Model",
    "RunError",
    "Simulation",
    "SweepResult",
    "load",
    "sweep",
]


def load_ipython_extension(shell: object) -> None:
    """`%load_ext lplus` calls this, to add the `%%lplus` cell."""
    from lplus import notebook

    notebook.register(shell)

"""lplus run"""

from __future__ import annotations

import argparse
import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from lplus.cli import options as shared
from lplus.diagnostics import Position, bad_input, plural
from lplus.model import Model
from lplus.runtime.simulation import Simulation, find_module

if TYPE_CHECKING:
    from lplus.cli.options import Commands

_SECONDS_BEFORE_BAR = 0.5


def add_command(commands: Commands) -> None:
    parser = shared.add_command(commands, "run", "run a model", _run)
    shared.add_model(parser)
    shared.add_settings(parser)
    shared.add_engine(parser)
    parser.add_argument(
        "-o", dest="outputs", metavar="FILE", action="append", default=[], help="write the records (.csv)"
    )
    parser.add_argument(
        "--table",
        metavar="MODULE=FILE.csv",
        type=shared.pair,
        action="append",
        default=[],
        help="write a row for each such module",
    )


def _run(options: argparse.Namespace) -> None:
    for path in [*options.outputs, *(path for _, path in options.table)]:
        shared.check_output(options, path, (".csv",))
    model = shared.load(options)
    if options.outputs and not model.records:
        hint = 'declare what to sample after each step: record double height "m";'
        raise bad_input(Position(model.path), f"the model has no records to write to {options.outputs[0]}", hint)
    for name, _ in options.table:
        find_module(model._interface, name)
    started = time.perf_counter()
    with start(options, model) as simulation:
        try:
            advance(simulation, options.steps)
        finally:
            _write_series(options, simulation)
        for name, path in options.table:
            from lplus import outputs

            outputs.write_table(simulation, name, path)
        size = len(simulation)
    written = "".join(f"; wrote {path}" for path in [*options.outputs, *(path for _, path in options.table)])
    work = f"{plural(simulation.steps, 'step')}, {plural(size, 'module')}, {time.perf_counter() - started:.2f} s"
    print(f"{model.name}: {work} on the {simulation.engine} engine{written}", file=sys.stderr)


def start(options: argparse.Namespace, model: Model) -> Simulation:
    chosen = shared.parameters(options, model)
    return model.start(chosen, seed=options.seed, engine=options.engine, max_modules=options.max_modules)


def advance(simulation: Simulation, steps: int | None) -> None:
    with _progress(simulation.length if steps is None else steps) as progress:
        simulation.run(steps, progress=progress)


def _write_series(options: argparse.Namespace, simulation: Simulation) -> None:
    """What was recorded before a fault is kept; but with nothing recorded, an earlier file is not replaced."""
    cut_short = sys.exception() is not None
    for path in options.outputs if any(simulation._series.values()) or not cut_short else ():
        from lplus import outputs

        outputs.write_series(simulation, path)
        if cut_short:
            print(f"wrote the steps so far to {path}", file=sys.stderr)


@contextlib.contextmanager
def _progress(total: int | None) -> Iterator[Callable[[int], None] | None]:
    """A bar on a terminal, once the run turns out to be long."""
    bar: Any = None
    started = time.perf_counter()

    def update(step: int) -> None:
        nonlocal bar
        if bar is not None:
            bar.update(step - bar.n)
        elif time.perf_counter() - started > _SECONDS_BEFORE_BAR:
            from tqdm import tqdm

            bar = tqdm(total=total, initial=step, unit=" steps", leave=False, dynamic_ncols=True, file=sys.stderr)

    try:
        yield update if sys.stderr.isatty() else None
    finally:
        if bar is not None:
            bar.close()

"""lplus run"""

from __future__ import annotations

import argparse
import contextlib
import math
import re
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from lplus import outputs
from lplus.cli import options as shared
from lplus.diagnostics import InputError, LplusError, Position, bad_input, plural
from lplus.model import Model
from lplus.outputs import names
from lplus.runtime.simulation import Simulation

if TYPE_CHECKING:
    from lplus.cli.options import Commands
    from lplus.cli.recorder import Recorder
    from lplus.cuts import Cuts

_SECONDS_BEFORE_BAR = 0.5


def add_command(commands: Commands) -> None:
    parser = shared.add_command(commands, "run", "run a model", _run)
    shared.add_model(parser)
    shared.add_settings(parser)
    shared.add_engine(parser)
    kinds = "write the records (.csv), the plant (.png .svg .html .glb .obj .ply .mtg) or growth (.gif, frame%%04d.png)"
    parser.add_argument("-o", dest="outputs", metavar="FILE", action="append", default=[], help=kinds)
    parser.add_argument(
        "--table",
        metavar="MODULE=FILE.csv",
        type=shared.pair,
        action="append",
        default=[],
        help="write a row for each such module",
    )
    parser.add_argument("--cuts", metavar="FILE", help="replay the cuts and other edits that 'lplus view' saved")
    add = parser.add_argument_group("checkpoints").add_argument
    add("--save", metavar="FILE", help="write a checkpoint after the last step")
    add("--save-every", metavar="N", type=_interval, help="and after every N steps")
    add("--resume", metavar="FILE", help="go on from a checkpoint; --steps then counts from the start")
    add = parser.add_argument_group("looking inside").add_argument
    add("--profile", action="store_true", help="show the time that each phase takes")
    add("--trace", action="store_true", help="show each rule as it applies, on the Python engine")
    add = parser.add_argument_group("pictures").add_argument
    add("--size", metavar="WxH", type=_size, help="in pixels; default: 1000x1000, and 600x600 for a .gif")
    add("--every", metavar="N", type=_interval, help="take a frame of growth every N steps")
    add("--color-by", metavar="MODULE.FIELD", help="show a value on the organs, with a legend")
    add("--color-range", metavar="LOW:HIGH", type=_range, help="the ends of the legend; default: those of the values")
    add("--camera", metavar="AZIMUTH:ELEVATION", type=_two_numbers, help="look from this direction, in degrees")


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"([0-9]{1,9})(?: ?[xX×] ?([0-9]{1,9}))?", text)
    if not found or not all(int(side) in names.SIDES for side in found.groups(found[1])):
        sides = f"{names.SIDES[0]} to {names.SIDES[-1]}"
        raise argparse.ArgumentTypeError(f"expected WIDTHxHEIGHT, each from {sides}, not {text!r}")
    return int(found[1]), int(found[2] or found[1])


def _interval(text: str) -> int:
    if not (steps := shared.count(text)):
        raise argparse.ArgumentTypeError("expected 1 or more steps")
    return steps


def _two_numbers(text: str) -> tuple[float, float]:
    with contextlib.suppress(ValueError):
        first, second = map(float, text.split(":"))
        if math.isfinite(first - second):
            return first, second
    raise argparse.ArgumentTypeError(f"expected two numbers with a colon between them, not {text!r}")


def _range(text: str) -> tuple[float, float]:
    low, high = _two_numbers(text)
    if low >= high:
        raise argparse.ArgumentTypeError(f"expected the lower number first, not {text!r}")
    return low, high


def _run(options: argparse.Namespace) -> None:
    _check_outputs(options)
    model = shared.load(options)
    if (series := _named(options, ".csv")) and not model.records:
        hint = 'declare what to sample after each step: record double height "m";'
        raise bad_input(Position(model.path), f"the model has no records to write to {series[0]}", hint)
    for name, _ in options.table:
        model._interface.module(name)
    recorder = _recorder(options, model)
    started = time.perf_counter()
    cuts = _read_cuts(options, model) if options.cuts else None
    with start(options, model, cuts.parameters if cuts and not options.resume else {}) as simulation:
        try:
            if cuts:
                _replay(cuts, simulation, options, recorder)
            _advance_filming(simulation, options, recorder)
        finally:
            _write_series(options, simulation)
        for name, path in options.table:
            outputs.write_table(simulation, name, path)
        for path in _named(options, ".mtg"):
            outputs.save(simulation, path)
        if recorder:
            recorder.finish(simulation)
        size = len(simulation)
    tables = [path for _, path in options.table]
    written = "".join(f"; wrote {path}" for path in [*options.outputs, *tables, options.save] if path)
    work = f"{plural(simulation.steps, 'step')}, {plural(size, 'module')}, {time.perf_counter() - started:.2f} s"
    if options.profile:
        print(_profile_table(simulation.profile), file=sys.stderr)
    print(f"{model.name}: {work} on the {simulation.engine} engine{written}", file=sys.stderr)


def _profile_table(times: dict[str, tuple[int, float]]) -> str:
    total, width = sum(seconds for _, seconds in times.values()) or 1, max(map(len, [*times, "part"]))
    rows = sorted(times.items(), key=lambda item: -item[1][1])
    lines = [f"{part:{width}} {count:9,} {seconds:9.3f} {seconds / total:6.1%}" for part, (count, seconds) in rows]
    return "\n".join([f"{'part':{width}} {'runs':>9} {'seconds':>9} {'share':>6}", *lines])


def _named(options: argparse.Namespace, *extensions: str) -> list[str]:
    return [path for path in options.outputs if names.extension(path) in extensions]


def _check_outputs(options: argparse.Namespace) -> None:
    for path in options.outputs:
        shared.check_output(options, path, names.EXTENSIONS)
    for _, path in options.table:
        shared.check_output(options, path, (".csv",))
    if options.save:
        shared.check_output(options, options.save, ("",))
    if options.save_every and not options.save:
        options.parser.error("--save-every needs --save FILE")
    if options.resume and options.seed is not None:
        options.parser.error("--seed cannot go with --resume: the random streams go on from the checkpoint")
    if options.every and not any(map(names.is_growth, options.outputs)):
        options.parser.error("--every needs frames to write: add -o growth.gif or -o frame%04d.png")
    if options.color_range and not options.color_by:
        options.parser.error("--color-range needs --color-by")
    for flag in ("size", "color_by", "camera"):
        if getattr(options, flag) and not _named(options, *names.PLANTS, ".gif"):
            options.parser.error(f"--{flag.replace('_', '-')} needs a picture to write: add -o plant.png")


def _recorder(options: argparse.Namespace, model: Model) -> Recorder | None:
    if not (paths := _named(options, *names.PLANTS, ".gif")):
        return None
    from lplus.cli.recorder import Recorder, Wishes

    wishes = Wishes(options.size, options.color_by, options.color_range, options.camera, options.every)
    return Recorder(model, paths, wishes)


def _read_cuts(options: argparse.Namespace, model: Model) -> Cuts:
    """The file's seed and number of steps stand, unless others are given."""
    from lplus.cuts import read

    cuts = read(options.cuts)
    for name, value in cuts.parameters.items():
        try:
            model._setting(name, value)
        except InputError as error:
            raise InputError(error.diagnostics[0]._replace(position=Position(options.cuts))) from error
    options.seed = cuts.seed if options.seed is None else options.seed
    options.steps = cuts.steps if options.steps is None else options.steps
    return cuts


def _replay(cuts: Cuts, simulation: Simulation, options: argparse.Namespace, recorder: Recorder | None) -> None:
    """Up to the last edit."""
    for _ in cuts.replay(simulation, options.steps, bool(options.resume)):
        if recorder:
            _film(simulation, options, recorder, None)
        if options.save_every and simulation.steps and not simulation.steps % options.save_every:
            simulation.checkpoint(options.save)


def _film(simulation: Simulation, options: argparse.Namespace, recorder: Recorder, last: int | None) -> None:
    """Cuts were chosen in a run that drawing did not change."""
    if not (options.cuts and recorder.films):
        recorder.after_step(simulation, last)
        return
    from lplus.viewer.undisturbed import undisturbed

    with undisturbed(simulation):
        recorder.after_step(simulation, last)


def _advance_filming(simulation: Simulation, options: argparse.Namespace, recorder: Recorder | None) -> None:
    """The frames before a fault are kept, since they may show its cause."""
    last = simulation.length if options.steps is None else options.steps
    if last is not None and last < simulation.steps:
        raise bad_input(Position(options.resume), f"this run is at step {simulation.steps}, beyond step {last}")
    if not (recorder and recorder.films):
        _advance_saving(simulation, options, last, None)
        return
    _film(simulation, options, recorder, last)
    try:
        _advance_saving(simulation, options, last, lambda: _film(simulation, options, recorder, last))
    except LplusError:
        if simulation.steps > 1 and recorder.write_films():
            print(f"wrote the frames so far to {', '.join(recorder.films)}", file=sys.stderr)
        raise


def _advance_saving(
    simulation: Simulation, options: argparse.Namespace, last: int | None, after_step: Callable[[], None] | None
) -> None:
    """A checkpoint is from before End. If steps remain, End is left to the run that takes them."""
    if not options.save or last is None:
        advance(simulation, last, after_step)
        return

    def saving(step: int) -> None:
        if after_step:
            after_step()
        if progress:
            progress(step)
        if step == last or simulation._derivation.steering.stopped or not step % (options.save_every or last):
            simulation.checkpoint(options.save)

    if last == simulation.steps:
        simulation.checkpoint(options.save)
    with _progress(last) as progress:
        simulation.step(last - simulation.steps, progress=saving)
    if simulation.length is not None and last >= simulation.length:
        simulation.run(last)


def start(options: argparse.Namespace, model: Model, defaults: Mapping[str, object] | None = None) -> Simulation:
    chosen = {**(defaults or {}), **shared.parameters(options, model)}
    how: dict[str, Any] = {"engine": options.engine, "max_modules": options.max_modules}
    how |= {"profile": True} if getattr(options, "profile", False) else {}
    how |= {"trace": lambda line: print(line, file=sys.stderr)} if getattr(options, "trace", False) else {}
    if getattr(options, "resume", None):
        return model.resume(options.resume, chosen, **how)
    return model.start(chosen, seed=options.seed, **how)


def advance(simulation: Simulation, steps: int | None, after_step: Callable[[], None] | None = None) -> None:
    with _progress(simulation.length if steps is None else steps) as progress:

        def both(step: int) -> None:
            if after_step:
                after_step()
            if progress:
                progress(step)

        simulation.run(steps, progress=both if after_step else progress)


def _write_series(options: argparse.Namespace, simulation: Simulation) -> None:
    """What was recorded before a fault is kept; but with nothing recorded, an earlier file is not replaced."""
    cut_short = sys.exception() is not None
    for path in _named(options, ".csv") if any(simulation._series.values()) or not cut_short else ():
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

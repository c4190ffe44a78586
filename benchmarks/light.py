"""Checks and times the light, beside lpfg with QuasiMC if both are on PATH. See docs/light.md."""

from __future__ import annotations

import argparse
import contextlib
import ctypes
import functools
import os
import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import lplus

FILES = Path(__file__).parent / "light"
SET_CHILD_SUBREAPER = 36
LPLUS = [sys.executable, "-m", "lplus", "lpfg", "-b"]


class Time(NamedTuple):
    wall: float
    cpu: float

    def __str__(self) -> str:
        return f"{self.wall:.2f} s ({self.cpu:.2f} s of CPU)"


def timed(work: Callable[[], object]) -> Time:
    def cpu() -> float:
        return sum(sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))

    wall, used = time.perf_counter(), cpu()
    work()
    return Time(time.perf_counter() - wall, cpu() - used)


def median(times: list[Time]) -> Time:
    return Time(*map(statistics.median, zip(*times, strict=True)))


def answers(command: list[str], folder: Path) -> NDArray[np.float64]:
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    with contextlib.suppress(ChildProcessError):
        os.wait()  # for QuasiMC, if it was adopted
    if done.returncode:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return np.array([float(line) for line in done.stdout.splitlines() if line[:1].isdigit()])


def error(found: NDArray[np.float64], expected: NDArray[np.float64]) -> str:
    return f"{np.sqrt(np.mean((found - expected) ** 2)) / expected.mean():.1%}"


def accuracy(folder: Path) -> None:
    for case in ("sun", "sky"):
        found = answers([*LPLUS, f"{case}.e", "canopy.l"], folder)
        print(f"400 leaves, {case}: {error(found, np.loadtxt(folder / f'{case}.expected.txt'))} from QuasiMC")


def beside_quasimc(folder: Path, case: str, leaves: int, rounds: int) -> None:
    """Whole processes, already compiled: start-up, one light step and the printing of its answers."""
    (folder / "large.l").write_text(f"#define LEAVES {leaves}\n{(folder / 'canopy.l').read_text()}")
    commands = {"lplus": [*LPLUS, f"{case}.e", "large.l"]}
    answers(commands["lplus"], folder)
    if shutil.which("lpfg") and shutil.which("QuasiMC"):
        answers(["lpfg", "-c", "large.l"], folder)
        commands["lpfg"] = ["lpfg", "-b", "-dll", "./lsys.so", f"{case}.e", "large.l"]
    times: dict[str, list[Time]] = {name: [] for name in commands}
    means = {}

    def run(name: str, command: list[str]) -> None:
        means[name] = answers(command, folder).mean()

    for _ in range(rounds):
        for name, command in commands.items():
            times[name].append(timed(functools.partial(run, name, command)))
    for name, each in times.items():
        print(f"{leaves:,} leaves, {case}, {name}: {median(each)}, mean answer {means[name]:.5f}")
    if "lpfg" in times:
        ours, theirs = median(times["lplus"]), median(times["lpfg"])
        print(f"  lpfg's time over ours: {theirs.wall / ours.wall:.1f}, and {theirs.cpu / ours.cpu:.1f} in CPU time")


def declared(leaves: int, rounds: int) -> None:
    """One step of a running model. Its error is against 16 times the most rays, with another seed."""
    model = lplus.load(FILES / "declared.lplus")

    def step(rays: int, refresh: int = 1, seed: int = 1, repeats: int = rounds) -> tuple[Time, NDArray[np.float64]]:
        with model.start(leaves=leaves, rays=rays, refresh=refresh, seed=seed) as simulation:
            simulation.step(2 if repeats > 1 else 1)
            return median([timed(simulation.step) for _ in range(repeats)]), simulation.table("E1")["value"]

    exact = step(1 << 24, seed=2, repeats=1)[1]
    steps = {rays: step(rays) for rays in (1 << 16, 1 << 18, 1 << 20)}
    for rays, (taken, found) in steps.items():
        print(f"{leaves:,} leaves and their stems, {rays:,} rays: {taken} a step, error {error(found, exact)}")
    print(f"  between refreshes: {step(1 << 16, refresh=1000)[0].wall * 1000:.0f} ms a step")
    few, many = steps[1 << 16][0], steps[1 << 20][0]
    print(f"  each million rays: {Time(*((b - a) * 1e6 / (2**20 - 2**16) for a, b in zip(few, many, strict=True)))}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    if sys.platform == "linux":  # lpfg does not wait for QuasiMC, whose CPU time counts only if we adopt it
        ctypes.CDLL(None).prctl(SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    print(f"{os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(FILES, Path(scratch, "light")))
        accuracy(folder)
        for case in ("sky", "sun"):
            beside_quasimc(folder, case, 10_000, rounds)
    declared(40_000, max(rounds, 2))


if __name__ == "__main__":
    main()

"""Times the peach thinning trial on one core and on two, as whole processes, already compiled. See docs/sweeps.md."""

from __future__ import annotations

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TRIAL = ["l-peach", "--vary", "thinning=false,true", "--last"]
TARGET = 1.7


def timed(cores: list[int], arguments: list[str]) -> tuple[float, bytes]:
    """The process is held to `cores`, since one run alone would trace its light on all of them."""
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "trial.csv")
        command = [sys.executable, "-m", "lplus", "sweep", *TRIAL, *arguments, "-o", str(table)]
        started = time.perf_counter()
        done = subprocess.run(
            command, capture_output=True, text=True, preexec_fn=lambda: os.sched_setaffinity(0, cores)
        )
        if done.returncode:
            sys.exit(done.stderr)
        return time.perf_counter() - started, table.read_bytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--seeds", default="4", help="trees in each treatment")
    parser.add_argument("--steps", help="days; default: the model's three years")
    options = parser.parse_args()
    cores = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []
    if len(cores) < 2:
        sys.exit("this needs Linux and two cores")
    timed(cores[:2], ["--steps", "1"])
    arguments = ["--seeds", options.seeds, *(["--steps", options.steps] if options.steps else [])]
    ratios, tables = [], set[bytes]()
    for _ in range(options.rounds):
        (one, first), (two, second) = timed(cores[:1], arguments), timed(cores[:2], arguments)
        ratios.append(one / two)
        tables |= {first, second}
        print(f"one core {one:.1f} s, two cores {two:.1f} s: {one / two:.2f} times as fast", flush=True)
    if len(tables) > 1:
        sys.exit("the tables differ")
    print(f"median {statistics.median(ratios):.2f}; the target is {TARGET}")


if __name__ == "__main__":
    main()

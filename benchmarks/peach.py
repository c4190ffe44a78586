"""Times l-peach on the native engine beside its export on lpfg, both already compiled, and compares their series."""

from __future__ import annotations

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from workloads import timed

LPLUS = [sys.executable, "-m", "lplus"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    options = parser.parse_args()
    if not shutil.which("lpfg"):
        sys.exit("lpfg is not on PATH")
    model = ["l-peach", *(f"--set={each}" for each in options.set)]
    ours = [*LPLUS, "run", *model, "--engine", "native", "-o", "native.csv"]
    theirs = ["lpfg", "-b", "-dll", "./lsys.so", "peach.l"]
    with tempfile.TemporaryDirectory() as folder:
        timed([*LPLUS, "compile", *model, "--to", "lpc", "-o", "peach.l"], folder)
        timed(["lpfg", "-c", "peach.l"], folder)
        timed([*ours, "--steps", "1"], folder)
        rounds = [[timed(each, folder).cpu_seconds for each in (ours, theirs)] for _ in range(max(1, options.rounds))]
        if Path(folder, "native.csv").read_bytes() != Path(folder, "peach.series.csv").read_bytes():
            sys.exit("the two series differ")
    native, lpfg = map(statistics.median, zip(*rounds, strict=True))
    ratio = statistics.median(slow / fast for fast, slow in rounds)
    print(f"The series are identical. CPU time: native {native:.1f} s, lpfg {lpfg:.1f} s, ratio {ratio:.1f}")


if __name__ == "__main__":
    main()

"""Times l-peach on the native engine beside its export on lpfg, both already compiled, and compares their series."""

from __future__ import annotations

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

LPLUS = [sys.executable, "-m", "lplus"]


def cpu_seconds(command: list[str], folder: str) -> float:
    process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{' '.join(command)} failed, with status {os.waitstatus_to_exitcode(status)}")
    return usage.ru_utime + usage.ru_stime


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
        cpu_seconds([*LPLUS, "compile", *model, "--to", "lpc", "-o", "peach.l"], folder)
        cpu_seconds(["lpfg", "-c", "peach.l"], folder)
        cpu_seconds([*ours, "--steps", "1"], folder)
        rounds = [(cpu_seconds(ours, folder), cpu_seconds(theirs, folder)) for _ in range(max(1, options.rounds))]
        if Path(folder, "native.csv").read_bytes() != Path(folder, "peach.series.csv").read_bytes():
            sys.exit("the two series differ")
    native, lpfg = map(statistics.median, zip(*rounds, strict=True))
    ratio = statistics.median(slow / fast for fast, slow in rounds)
    print(f"The series are identical. CPU time: native {native:.1f} s, lpfg {lpfg:.1f} s, ratio {ratio:.1f}")


if __name__ == "__main__":
    main()

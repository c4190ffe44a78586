"""From saving an edit to the result: a whole process that compiles and runs, beside lpfg doing the same.

Give a model's files, as for lpfg. The default is the tutorial-sized start of `growth.l`.
"""

from __future__ import annotations

import argparse
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from workloads import timed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    files = options.files or [Path(__file__).with_name("growth.l")]
    programs = {
        "lplus": [sys.executable, "-m", "lplus", "lpfg"],
        **({"lpfg": ["lpfg"]} if shutil.which("lpfg") else {}),
    }
    seconds: dict[str, list[float]] = {name: [] for name in programs}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(files[0].parent, folder, dirs_exist_ok=True)
        model = next(Path(folder, each.name) for each in files if each.suffix == ".l")
        text = b"#define STEPS 20\n" * (not options.files) + model.read_bytes()
        for edit in range(options.rounds):
            model.write_bytes(text + f"\nint edited = {edit};\n".encode())
            for name, command in programs.items():
                seconds[name].append(timed([*command, "-b", *(each.name for each in files)], folder).seconds)
    print(", ".join(f"{name} {statistics.median(each):.2f} s" for name, each in seconds.items()))


if __name__ == "__main__":
    main()

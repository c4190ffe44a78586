"""Runs every benchmark, or those named, one after another. docs/performance.md has the figures."""

from __future__ import annotations

import argparse
import subprocess
import sys
from pathlib import Path

FOLDER = Path(__file__).parent
COMMANDS = {path.stem: [path.name] for path in sorted(FOLDER.glob("*.py")) if path.name != "run.py"}
COMMANDS["python"] = ["workloads.py", "--engine", "python", "--rounds", "1"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(COMMANDS))
    names = parser.parse_args().names or list(COMMANDS)
    for name in set(names) - set(COMMANDS):
        parser.error(f"there is no benchmark '{name}'")
    failed = []
    for name in names:
        print(f"\n## {name}\n", flush=True)
        script, *arguments = COMMANDS[name]
        if subprocess.run([sys.executable, FOLDER / script, *arguments], check=False).returncode:
            failed.append(name)
    sys.exit(f"These did not finish: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()

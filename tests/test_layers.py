"""Imports run one way, and a plain run imports nothing that is slow to load."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import lplus

PACKAGE = Path(lplus.__file__).parent
NAMES = {path.stem for path in PACKAGE.iterdir()}


def imported(node):
    if isinstance(node, ast.If) and "TYPE_CHECKING" in ast.unparse(node.test):
        return
    if isinstance(node, ast.ImportFrom) and node.module.startswith("lplus"):
        yield from node.module.split(".")[1:2] or NAMES & {each.name for each in node.names}
    for child in ast.iter_child_nodes(node):
        yield from imported(child)


def test_no_two_parts_import_each_other():
    order = TopologicalSorter()
    for path in PACKAGE.rglob("*.py"):
        file = path.relative_to(PACKAGE)
        part = file.parts[0].removesuffix(".py")
        names = set(imported(ast.parse(path.read_text(encoding="utf-8")))) - {part}
        order.add(part, *names)
    parts = list(order.static_order())  # raises CycleError, which names the cycle
    assert parts.index("parse") < parts.index("check") < parts.index("codegen") < parts.index("cli")


def test_a_cached_run_imports_neither_compiler_nor_heavy_libraries():
    script = "import sys; from lplus.cli.main import main; main(['run', 'aucam-simple']); print(*sys.modules)"
    for _ in range(2):
        loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "lplus.engines.native.engine" in loaded.split()
    assert not {"lplus.parse", "lplus.check", "lplus.codegen", "lark", "numpy", "PIL"} & set(loaded.split())

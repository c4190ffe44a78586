"""The commands that run nothing: check, compile, params and models."""

from __future__ import annotations

import argparse
import os
import sys
from typing import TYPE_CHECKING

from lplus import bundled, files
from lplus.cli import options as shared
from lplus.diagnostics import plural
from lplus.runtime import settings

if TYPE_CHECKING:
    from lplus.cli.options import Commands


def add_commands(commands: Commands) -> None:
    shared.add_model(
        shared.add_command(commands, "check", "report a model's errors and warnings, without running it", _check)
    )
    parser = shared.add_command(commands, "compile", "translate a model", _compile)
    shared.add_model(parser)
    parser.add_argument("--to", choices=["python"], default="python", help="the language to write")
    parser.add_argument("-o", dest="output", metavar="FILE", help="default: standard output")
    shared.add_model(shared.add_command(commands, "params", "list a model's parameters and records", _params))
    shared.add_command(commands, "models", "list the bundled models", _models)


def _check(options: argparse.Namespace) -> None:
    model = shared.load(options)
    print(f"{model.name}: no errors, {plural(len(model.warnings), 'warning')}", file=sys.stderr)


def _compile(options: argparse.Namespace) -> None:
    model = shared.load(options)
    if options.output is None:
        sys.stdout.write(model.to_python())
        return
    if os.path.exists(options.output) and any(os.path.samefile(options.output, each) for each in model._sources()):
        options.parser.error(f"{options.output} is one of the model's own files")
    files.write(options.output, model.to_python())


def _columns(rows: list[tuple[str, ...]]) -> None:
    widths = [max(len(row[column]) for row in rows) for column in range(len(rows[0]))] if rows else []
    for row in rows:
        print("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())


def _params(options: argparse.Namespace) -> None:
    model = shared.load(options)
    rows = [
        (each.name, settings.shown(each, each.default), "|".join(settings.choice_names(each)) or each.type, each.note)
        for each in model.parameters.values()
    ]
    _columns([("parameter", "default", "type", ""), *rows] if rows else [("no parameters",)])
    if model.records:
        print()
        _columns([("record", "unit"), *((each.name, each.unit) for each in model.records.values())])


def _models(_: argparse.Namespace) -> None:
    _columns([(each.name, each.summary) for each in bundled.models().values()])

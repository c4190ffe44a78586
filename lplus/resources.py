"""Where the grammars, bundled models and library headers are, in a wheel or in a checkout."""

from __future__ import annotations

import os

PACKAGE = os.path.dirname(os.path.abspath(__file__))
LIBRARY = os.path.join(PACKAGE, "library")


def _folder(name: str) -> str:
    installed = os.path.join(PACKAGE, name)
    return installed if os.path.isdir(installed) else os.path.join(os.path.dirname(PACKAGE), name)


GRAMMARS = _folder("grammars")
MODELS = _folder("models")


def in_library(path: str) -> bool:
    return path.startswith(LIBRARY + os.sep)

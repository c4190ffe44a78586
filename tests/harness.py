"""What the tests share: running a model's text, and reading files of cases."""

import re
from pathlib import Path
from typing import NamedTuple

from lplus.cli.main import main


class Result(NamedTuple):
    status: int
    out: str
    err: str


def command(capture, *arguments):
    """Run the command line in this process."""
    try:
        status = main([str(each) for each in arguments])
    except SystemExit as stop:
        status = stop.code
    out, err = capture.readouterr()
    return Result(status, out, err)


def completed(source):
    """A case may leave out the axiom and the derivation length."""
    length = "" if "derivation length" in source else "derivation length: 1;\n"
    return source + length + ("" if re.search(r"\baxiom:", source, re.IGNORECASE) else "axiom: F(1);\n")


class Case(NamedTuple):
    """In its file: `=== name`, the model, and then `--- out` and `--- err` with what it prints there."""

    file: Path
    name: str
    source: str
    out: str
    err: str

    def text(self):
        parts = [f"--- {stream}\n{text}\n" for stream, text in (("out", self.out), ("err", self.err)) if text]
        return f"=== {self.name}\n{self.source}{''.join(parts)}"


def read_cases(file):
    cases = []
    for block in re.split(r"^=== ", file.read_text("utf-8"), flags=re.MULTILINE)[1:]:
        name, _, rest = block.partition("\n")
        source, *parts = re.split(r"^--- (out|err)\n", rest, flags=re.MULTILINE)
        printed = dict(zip(parts[::2], map(trimmed, parts[1::2]), strict=True))
        cases.append(Case(file, name, source, printed.get("out", ""), printed.get("err", "")))
    return cases


def trimmed(text):
    return "\n".join(line.rstrip() for line in text.split("\n")).rstrip("\n")

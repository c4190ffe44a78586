"""The code in the manual runs, and prints what the manual says.

A `c` block that begins with a file's name in a comment is that file; "NAME, continued" adds to it. In a `console`
block, each `$ lplus` line is followed by its standard output. `pycon` blocks are doctests.
"""

import doctest
import re
import shlex
from pathlib import Path

import pytest

import lplus
from lplus.cli.main import main

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = ["tutorial.md", "language.md", "porting.md", "python.md", "checkpoints.md", "sweeps.md", "models/aucam.md"]


def run_session(text, capfd):
    for command, expected in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        program, *arguments = shlex.split(command)
        if program == "cat":
            assert Path(*arguments).read_text() == expected, command
            continue
        assert program == "lplus"
        status = main(arguments)
        out, err = capfd.readouterr()
        fails = ": error: " in expected
        assert (status, err if fails else out) == (int(fails), expected), command
        assert ": warning: " not in err


@pytest.mark.parametrize("page", PAGES)
def test_code_blocks(page, engine, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LPLUS_ENGINE", engine)
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert {"console", "pycon"} & {language for language, _ in blocks}
    names = {}
    for language, text in blocks:
        if language == "c":
            name, continued = re.match(r"// (\S+\.lplus)(, continued)?\n", text).groups()
            with open(name, "a" if continued else "w") as file:
                file.write(text)
        elif language == "console":
            run_session(text, capfd)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page, page, 0)
            report = []
            assert not doctest.DocTestRunner().run(test, out=report.append, clear_globs=False).failed, "".join(report)
            names = test.globs


def test_the_translation_shown_is_the_real_one():
    page = (DOCS / "architecture.md").read_text(encoding="utf-8")
    rule, translation = re.findall(r"^```(?:c|python)\n(.*?)^```", page, re.MULTILINE | re.DOTALL)
    assert rule in (ROOT / "models/aucam/allocation.lplus").read_text()
    assert translation in lplus.load("aucam-simple").to_python()


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings], anchor

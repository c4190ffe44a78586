"""The code in the tutorial and in AUCAM's page runs, and prints what they say.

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

DOCS = Path(__file__).parents[2] / "docs"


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


@pytest.mark.parametrize("page", ["tutorial.md", "models/aucam.md"])
def test_code_blocks(page, engine, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LPLUS_ENGINE", engine)
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", (DOCS / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)
    assert {"c", "console"} <= {language for language, _ in blocks}
    for language, text in blocks:
        if language == "c":
            name, continued = re.match(r"// (\S+\.lplus)(, continued)?\n", text).groups()
            with open(name, "a" if continued else "w") as file:
                file.write(text)
        elif language == "console":
            run_session(text, capfd)
        else:
            assert language == "pycon"
            test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
            report = []
            assert not doctest.DocTestRunner().run(test, out=report.append).failed, "".join(report)


def test_aucams_page_gives_every_parameter_with_its_default_and_origin():
    page = (DOCS / "models/aucam.md").read_text(encoding="utf-8")
    listed = dict(re.findall(r"^\| `(\w+)` \| (\S+) .*\| (?:published|derived|assumed)", page, re.MULTILINE))
    parameters = lplus.load("aucam-simple").parameters
    assert set(listed) == set(parameters)
    assert listed.pop("autonomy") == "branch"
    assert {name: float(text) for name, text in listed.items()} == {name: parameters[name].default for name in listed}


@pytest.mark.parametrize("autonomy", ["none", "limb", "branch", "branchlet"])
def test_aucams_page_gives_current_results(autonomy):
    series = lplus.load("aucam-simple").start(autonomy=autonomy).run().series
    last = {name: values[-1] for name, values in series.items()}
    row = "| {0} | {yield:.1f} | {shoot_yield_min:.1f} | {shoot_yield_max:.1f} | {leaf_area:.3f} |"
    assert row.format(autonomy, **last) in (DOCS / "models/aucam.md").read_text(encoding="utf-8")

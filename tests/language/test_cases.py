"""The language, case by case. What c.cases, cpp.cases and lsystems.cases expect is what lpfg prints.

After a deliberate change, `pytest tests/language --update -k python` rewrites the expectations; read the diff.
"""

from pathlib import Path

import pytest
from harness import command, completed, read_cases, trimmed

CASES = [case for file in sorted(Path(__file__).parent.glob("cases/*.cases")) for case in read_cases(file)]


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case.file.stem}: {case.name}")
def test_case(case, any_engine, tmp_path, monkeypatch, capfd, request):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LPLUS_ENGINE", any_engine)
    monkeypatch.setenv("LPLUS_MAX_MODULES", "200000")
    Path("model.l").write_text(completed(case.source), "utf-8")
    status, out, err = command(capfd, "lpfg", "-b", "-dtf", "model.l")
    got = case._replace(out=trimmed(out), err=trimmed(err))
    if request.config.getoption("--update"):
        case.file.write_text(
            "".join((got if each.name == case.name else each).text() for each in read_cases(case.file)), "utf-8"
        )
        return
    assert got.out or got.err, "a case must print something"
    assert (got.err, got.out) == (case.err, case.out)
    assert status == (": error: " in case.err)


def test_native_virtual_calls_reach_only_the_part_of_an_object_that_exists(tmp_path, capfd):
    """On the Python engine they do so only from the constructor or destructor itself: see docs/porting.md."""
    source = """
struct B { B() { show(); } virtual ~B() { show(); } void show() { who(); } virtual void who() { printf("B"); } };
struct D : B { ~D() { show(); } void who() { printf("D"); } };
Start: { B *object = new D; object->show(); delete object; }
"""
    (tmp_path / "model.l").write_text(completed(source))
    assert command(capfd, "run", tmp_path / "model.l", "--engine", "native").out == "BDDB"

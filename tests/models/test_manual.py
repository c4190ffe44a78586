"""AUCAM's page gives the model's real parameters and results."""

import re
from pathlib import Path

import pytest

import lplus

DOCS = Path(__file__).parents[2] / "docs"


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

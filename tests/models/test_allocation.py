"""The allocation file, in models that have nothing else of AUCAM."""

import random

import numpy as np
import pytest

import lplus

MODEL = """
#include "aucam/allocation.lplus"
param bool autonomous = true;
module Other;
CarbonData organ(double supply, double demand, bool starts_unit = false) {
  CarbonData carbon = new_carbon(starts_unit);
  carbon.supply = supply;
  carbon.demand = demand;
  return carbon;
}
Start: { units_are_autonomous = autonomous; }
axiom: AXIOM;
"""


def allocate(tmp_path, engine, axiom, steps=1, **parameters):
    path = tmp_path / "model.lplus"
    path.write_text(MODEL.replace("AXIOM", axiom.replace("[", " SB ").replace("]", " EB ")))
    model = lplus.load(path)
    assert model.warnings == []
    return model.start(engine=engine, **parameters).step(steps).table("Carbon", parent="Carbon")


def carbon(supply, demand, starts_unit=False):
    return f" Carbon(organ({supply}, {demand}, {str(starts_unit).lower()})) "


def test_units_keep_their_carbon(tmp_path, engine):
    axiom = f"{carbon(0, 1)} [{carbon(3, 0, True)}{carbon(0, 2)}] [{carbon(1, 0, True)}{carbon(0, 4)}] {carbon(0.5, 0)}"
    assert allocate(tmp_path, engine, axiom)["ratio"].tolist() == [0.5, 1, 1, 0.25, 0.25, 0.5]
    assert allocate(tmp_path, engine, axiom, autonomous=False)["ratio"].tolist() == [4.5 / 7] * 6


def test_laterals_that_are_empty_or_fork_at_once_hide_nothing(tmp_path, engine):
    axiom = (
        f"{carbon(1, 0)} [] [Other] [[{carbon(2, 0)}] [[Other] [{carbon(4, 0)}]] {carbon(8, 0)} [{carbon(16, 0)}]]"
        f" Other [Left(30) [{carbon(32, 0)}]] {carbon(64, 254)}"
    )
    table = allocate(tmp_path, engine, axiom, steps=3)
    assert table["gathered_supply"].tolist() == [127, 2, 4, 24, 16, 32, 64]
    assert table["ratio"].tolist() == [0.5] * 7


def random_axis(generator, depth):
    parts = []
    for _ in range(generator.randint(0, 5)):
        choice = generator.random()
        if choice < 0.5 and depth:
            parts.append(f"[{random_axis(generator, depth - 1)}]")
        elif choice < 0.85:
            parts.append(carbon(generator.randint(0, 5), generator.randint(0, 9), generator.random() < 0.2))
        else:
            parts.append(" Other ")
    return "".join(parts)


@pytest.mark.parametrize("seed", range(3))
def test_random_trees_match_a_sum_for_each_unit(tmp_path, engine, seed):
    generator = random.Random(seed)
    forest = "".join(f"[{carbon(0, 0)}{random_axis(generator, 4)}]" for _ in range(12))
    table = allocate(tmp_path, engine, forest, steps=2)
    bases = {}
    for row in table:
        bases[row["index"]] = row["index"] if row["starts_unit"] or row["parent"] < 0 else bases[row["parent"]]
    unit = np.array(list(bases.values()))
    supply, demand = (np.bincount(unit, table[name])[unit] for name in ("supply", "demand"))
    assert len(table) > 40
    assert table["ratio"].tolist() == np.where(supply >= demand, 1, supply / np.maximum(demand, 1)).tolist()

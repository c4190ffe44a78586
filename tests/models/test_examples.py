import math

import pytest

import lplus


def test_division_conserves_the_filament(engine):
    simulation = lplus.load("anabaena").start(engine=engine).run()
    cells = simulation.table("Cell")
    assert len(cells) == simulation.series["cells"][-1] == 89
    assert cells["length"].sum() == pytest.approx(4 * math.exp(0.05 * 96))
    assert cells["length"].max() < 8


def test_the_signal_catches_the_apex(engine):
    simulation = lplus.load("signal").start(engine=engine).run()
    assert simulation.series["signal_height"].tolist() == [0] * 11 + [1, 2, 3, 4, 5, 5]
    assert simulation.names()[-1] == "Flower"


def test_the_trunk_bears_every_tip(engine):
    simulation = lplus.load("pipe-tree").start(engine=engine, seed=3).run()
    assert simulation.series["tips"][-1] == simulation.names().count("Tip") > 20
    regular = lplus.load("pipe-tree").start(engine=engine, fork_probability=1).run(6).series
    assert regular["tips"].tolist() == [2, 4, 8, 16, 32, 64]
    assert regular["trunk_diameter"][-1] == 4

"""Steering a run from Python: its axiom, parameters, cuts and functions; and looking inside it."""

import gc
import io
import weakref

import pytest
from harness import command

import lplus
from lplus.api.simulation import run_of

TREE = """
struct Leaf { double area; int age; float sizes[2]; std::string name; };
module L(Leaf leaf);
module N(int id);
param double gain = 1;
record double total "cm2";
derivation length: 3;
axiom: N(0) SB N(1) SB N(2) EB N(3) EB N(4);
L(leaf): { total += gain * leaf.area + leaf.name.size(); }
N(id): { total += gain; }
"""


def test_an_axiom_from_python(model_of, engine):
    axiom = [("N", 7), "SB", ("Left", 30), ("L", {"area": 2.5, "sizes": [1, 2], "name": "é"}), "EB", ("L", [4])]
    model = model_of(TREE)
    simulation = model.start(axiom=axiom, engine=engine).step()
    assert simulation.names() == ["N", "SB", "Left", "L", "EB", "L"]
    assert simulation.series["total"].tolist() == [9.5]
    frame = simulation.frame("L")
    assert frame.to_dict("index")[3] == {"area": 2.5, "age": 0, "sizes[0]": 1, "sizes[1]": 2, "parent": 0}
    simulation.checkpoint(saved := io.BytesIO())
    assert model.resume(io.BytesIO(saved.getvalue())).table("Left")["angle"].tolist() == [30]


@pytest.mark.parametrize(
    ("modules", "cause"),
    [
        (["M"], "no module 'M'"),
        ([("N", 1, 2)], "module N has 1 parameter, not 2"),
        ([("N", 1.5)], r"N\.id must be a whole number"),
        ([("L", {"aera": 1})], "did you mean 'area'"),
        ([("L", {"sizes": [1, 2, 3]})], r"L\.leaf\.sizes holds 2 values, not 3"),
        ([("N", 1), "SB"], "an SB that no EB closes"),
        (["EB", "SB"], "an EB that closes no SB"),
        ([3], "3 is not a module"),
    ],
)
def test_bad_modules_leave_the_string_alone(model_of, modules, cause):
    simulation = model_of(TREE).start()
    with pytest.raises(lplus.InputError, match=cause):
        simulation.insert(0, *modules)
    assert len(simulation.step()) == 9


@pytest.mark.parametrize(("places", "left"), [([2], [0, 4]), ([3], [0, 1, 3, 4]), ([6, 4], [0, 1, 4]), ([0, 2], [])])
def test_cuts_and_changes_between_steps(model_of, engine, places, left):
    simulation = model_of(TREE).start(engine=engine).step()
    simulation.cut(*places).set(gain=10).step()
    assert simulation.table("N")["id"].tolist() == left
    assert simulation.frame()["total"].to_dict() == {1: 5, 2: 5 + 10 * len(left)}
    assert simulation.parameters == {"gain": 10}


def test_a_model_can_take_cuts_itself(model_of, engine):
    simulation = model_of("module HandCut;" + TREE + "HandCut() N(id): { total += 100 * id; produce Cut; }").start(
        engine=engine
    )
    assert simulation.cut(3).step(2).table("N")["id"].tolist() == [0, 1, 3, 4]
    assert simulation.series["total"][0] == 204
    assert simulation.cut(0, 2).names().count("HandCut") == 2


CALLER = """
extern "python" double light(float height, const char *kind, bool lit);
extern "python" { int time_left(); void note(long count); }
record double total;
derivation length: 2;
axiom: F(1.5);
F(height): {
  total += light(height, "leaf", true) + time_left();
  note(1L << 40);
}
"""


def test_rules_call_python(model_of, engine):
    seen = []
    functions = {"light": lambda *given: seen.append(given) or 2, "time_left": lambda: 3.0, "note": seen.append}
    assert model_of(CALLER).start(engine=engine, functions=functions).run().series["total"].tolist() == [5, 10]
    assert repr(seen[:2]) == repr([(1.5, "leaf", True), 1 << 40])


@pytest.mark.parametrize(
    ("light", "cause"),
    [(lambda *_: None.x, "raised AttributeError"), (lambda *_: "1", "returned '1', which is no double")],
)
def test_a_faulty_function_is_named_with_its_rule(model_of, engine, light, cause):
    simulation = model_of(CALLER).start(engine=engine, functions={"light": light, "time_left": int, "note": print})
    with pytest.raises(lplus.RunError, match=rf"model\.lplus:8:.*the Python function light {cause}.*rule F\(height\)"):
        simulation.step()


def test_a_missing_function_is_named(model_of):
    with pytest.raises(lplus.InputError, match=r"model\.lplus:2:.*'light' is not given"):
        model_of(CALLER).start()
    with pytest.raises(lplus.CompileError, match="may take numbers"):
        model_of('extern "python" void f(V3f v); axiom: F(1);')


def test_a_function_cannot_change_the_string_under_a_rule(model_of, engine):
    functions = {"light": lambda *_: simulation.cut(0), "time_left": int, "note": print}
    simulation = model_of(CALLER).start(engine=engine, functions=functions)
    with pytest.raises(lplus.RunError, match="in the middle of a step"):
        simulation.step()


def test_profile_and_trace(model_of, engine, capfd):
    model_of(
        "module A; module B;\naxiom: F(1) A;\nphase Grow:\nA: { produce B A; }\ndecomposition:\nB: { produce F(1); }"
    )
    _, _, err = command(capfd, "run", "model.lplus", "--steps", "4", "--profile", "--engine", engine)
    assert {tuple(line.split()[:-2]) for line in err.splitlines()} >= {("phase", "Grow", "4"), ("decomposition", "5")}
    assert command(capfd, "run", "model.lplus", "--steps", "2", "--trace")[2].splitlines()[2:4] == [
        "model.lplus:4: step 2, place 2: rule A of phase Grow -> B A",
        "model.lplus:6: step 2, place 2: decomposition rule B -> F",
    ]


def test_two_hundred_simulations_neither_meet_nor_leak(model_of, engine):
    model = model_of("""
        param int gain = 1; record double total; module A(double, double);
        axiom: A(0, 0);
        A(x, y): { static int calls; total += gain * ++calls + 0 * ran(1); produce A(x + ran(1), 0) F(1); }""")
    lone = model.start(seed=199, engine=engine).step(3).table("A")

    def generation():
        simulations = [model.start(gain=number, seed=number, engine=engine) for number in range(200)]
        for _ in range(3):
            for each in simulations:
                each.step()
        assert [each.series["total"][-1] for each in simulations] == [6 * number for number in range(200)]
        assert simulations[-1].table("A") == lone
        return [weakref.ref(run_of(each).engine) for each in simulations]

    engines = generation()
    gc.collect()
    gc.collect()
    assert not any(each() for each in engines)

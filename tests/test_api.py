"""The Python API."""

import concurrent.futures
import traceback

import pytest

import lplus
from lplus.cli.main import main

MODEL = """
param double rate = 1;
param int seed = 0;
record double height "m";
module Stem(double length); module Leaf(float x, float y);
derivation length: 4;
axiom: Stem(0);
End: { height = -1; }
Stem(length): { static int calls; height += rate * ++calls + ran(1e-9); produce Stem(height) SB Left(9) Leaf(1, 2) EB; }
"""


@pytest.fixture
def model_of(tmp_path):
    def load(text, **options):
        (tmp_path / "model.l").write_text(text)
        return lplus.load(tmp_path / "model.l", **options)

    return load


def test_steps_and_series(model_of, engine):
    simulation = model_of(MODEL).start(rate=2, engine=engine)
    assert (simulation.engine, simulation.steps, simulation.length) == (engine, 0, 4)
    assert simulation.step().series["height"] == pytest.approx([2])
    assert simulation.run().series["height"] == pytest.approx([2, 6, 12, 20])
    assert simulation.finished and simulation.step().steps == 4


def test_step_may_pass_the_derivation_length(model_of, engine):
    simulation = model_of(MODEL).start(engine=engine).step(6)
    assert (simulation.steps, simulation.finished) == (6, False)


def test_simulations_are_independent(model_of, engine):
    model = model_of(MODEL)
    alone = model.start(engine=engine, seed=5).run().series["height"]
    first, second = model.start(engine=engine, seed=5), model.start({"rate": 3, "seed": 1}, engine=engine, seed=6)
    for _ in range(4):
        first.step()
        second.step()
    assert first.series["height"].tolist() == alone.tolist()
    assert second.series["height"] == pytest.approx(3 * alone)


def test_simulations_run_in_threads(model_of, engine):
    model = model_of(MODEL)
    with concurrent.futures.ThreadPoolExecutor(3) as pool:
        runs = pool.map(lambda rate: model.start(rate=rate, engine=engine).run(200).series["height"][-1], [1, 2, 3])
    assert list(runs) == pytest.approx([20100, 40200, 60300])


def test_table(model_of, engine):
    simulation = model_of(MODEL).start(engine=engine).step(2)
    table = simulation.table("Leaf")
    assert table.dtype.names == ("x", "y", "index", "parent") and table["x"].dtype == "float32"
    assert table.tolist() == [(1, 2, 3, 0), (1, 2, 7, 0)]
    assert simulation.table("Leaf", parent="Left")["parent"].tolist() == [2, 6]
    assert len(simulation) == 9 and simulation.names()[:3] == ["Stem", "SB", "Left"]


def test_errors_are_typed(model_of, engine):
    with pytest.raises(lplus.CompileError) as caught:
        model_of("axiom: A;\nint x = y;")
    assert [each.position.line for each in caught.value.diagnostics] == [1, 2]
    with pytest.raises(lplus.InputError, match="no parameter 'speed'"):
        model_of(MODEL).start(speed=1)
    with pytest.raises(lplus.InputError, match="no derivation length"):
        model_of("axiom: F(1);").start(engine=engine).run()
    simulation = model_of("record int n; axiom: F(1); EndEach: { n = 1 / (2 - StepNo()); }").start(engine=engine)
    with pytest.raises(lplus.RunError, match="division by zero"):
        simulation.step(5)
    assert simulation.series["n"].tolist() == [1]
    with pytest.raises(lplus.RunError, match="has failed"):
        simulation.step()


def test_a_python_traceback_leads_to_the_model(model_of):
    model = model_of("module A; int a[2];\nint read(int i) { return a[i]; }\naxiom: A;\nA(): { produce F(read(2)); }")
    with pytest.raises(lplus.RunError) as caught:
        model.start(engine="python").step()
    text = "".join(traceback.format_exception(caught.value))
    assert "in rewrite_A" in text and "return a[checked(i, 2)]  # model.l:2:26" in text


def test_an_environment_in_python(model_of, engine):
    class Height:
        def answer(self, queries):
            return [[query.position[1] + query.values[0]] for query in queries]

    model = model_of("record float seen; axiom: F(2) E1(0.5); E1(x): { seen = x; produce F(1) E1(0); }")
    assert model.start(engine=engine, environment=Height()).step(2).series["seen"].tolist() == [2.5, 3]


def test_a_tree_100000_branches_deep(model_of, engine):
    model = model_of("""
        module Seed(int); module Node(int);
        record int total; record float top;
        axiom: Seed(100000);
        phase Count backward:
        consider: Node;
        Node(n): { int above = 0; InNewRightContext(SB Node(above) EB); produce Node(total = above + 1); }
        phase Look:
        Node(n) > Node(never): { produce; }
        GetPos(x, y, z): { top = y; }
        decomposition:
        maximum depth: 200000;
        Seed(n): { if (n == 0) produce GetPos(0, 0, 0); produce Node(0) F(1) SB Seed(n - 1) EB; }
    """)
    series = model.start(engine=engine).step().series
    assert (series["total"][0], series["top"][0]) == (100_000, 100_000)


@pytest.mark.parametrize(
    "body",
    [
        "x = " + "(1 + " * 200 + "x" + ")" * 200 + " - 199;",
        "x = x" + " + 1" * 900 + " - 899;",
        "if (x) {" * 1 + "}" + "if (!x) {" * 120 + "x = 1;" + "}" * 120,
        "".join(f"for (int i{n} = 0; i{n} < 1; i{n}++) " for n in range(30)) + "x++;",
        "".join(f"if (x == {n}) x = 0; else " for n in range(2, 900)) + "x = 1;",
        "x = " + "".join(f"x == {n} ? 0 : " for n in range(2, 300)) + "1;",
    ],
    ids=["brackets", "chain", "blocks", "loops", "else if", "choices"],
)
def test_deep_code_within_the_limits_runs(model_of, engine, body):
    model = model_of(f"record int x; axiom: F(1); EndEach: {{ {body} }}")
    assert model.start(engine=engine).step().series["x"].tolist() == [1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("int x = " + "(" * 5000 + "1" + ")" * 5000 + ";", "brackets nest more than 256 deep"),
        ("int x; int y = x" + " + x" * 5000 + ";", "chained more than 1,000 deep"),
        ("int x; int y = " + "-  " * 5000 + "x;", "chained more than 1,000 deep"),
        ("#define I(x) x\nint x = " + "I(" * 5000 + "1" + ")" * 5000 + ";", "nest more than 256 deep"),
        ("int x[100000][100000];", "larger than the limit of 2 GiB"),
    ],
    ids=["brackets", "chain", "unary", "macro", "array"],
)
def test_code_beyond_the_limits_is_refused(model_of, text, message):
    with pytest.raises(lplus.CompileError, match=message):
        model_of(text)


@pytest.mark.parametrize("name", ["profile", "trace", "axiom", "functions", "environment", "max_modules"])
def test_a_parameter_may_have_the_name_of_an_option(name, model_of, engine):
    model = model_of(f"param int {name} = 7; axiom: F(1);")
    assert [model.start(engine=engine, **{name: value}).parameters[name] for value in (0, 2)] == [0, 2]


def test_an_option_stays_within_reach_of_a_model_that_takes_its_name(model_of, engine, capfd):
    model = model_of("param int profile = 7; record int seen; axiom: F(1); EndEach: { seen = profile; }")
    simulation = model.start({"profile": 3}, profile=True, engine=engine).step()
    assert simulation.series["seen"].tolist() == [3] and "EndEach" in simulation.profile
    assert main(["run", model.path, "--steps", "1", "--profile", "--engine", engine]) == 0
    assert "EndEach" in capfd.readouterr().err


def test_the_frame_of_a_failed_run_has_the_steps_before_the_fault(model_of, engine):
    simulation = model_of("record int n; axiom: F(1); EndEach: { n = 6 / (3 - StepNo()); }").start(engine=engine)
    with pytest.raises(lplus.RunError):
        simulation.step(5)
    assert simulation.frame()["n"].to_dict() == {1: 3, 2: 6}


def test_a_run_follows_a_derivation_length_that_changes_on_the_way(model_of, engine):
    simulation = model_of("param int days = 3; derivation length: days; axiom: F(1);").start(engine=engine)
    assert simulation.run(progress=lambda step: step == 2 and simulation.set(days=5)).steps == 5


def test_hundreds_of_module_types(model_of, any_engine):
    declared = "".join(f"module M{number}(int);" for number in range(300))
    model = model_of(f"{declared} axiom: M299(0) SB M0(0) Cut EB; M299(n): {{ produce M298(n) M299(n + 1); }}")
    assert model.start(engine=any_engine).step(2).names() == ["M298", "M298", "M299", "SB", "M0", "EB"]

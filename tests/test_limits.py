"""Models at the limits run, and those beyond them are refused."""

import pytest

import lplus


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
        "if (x) {}" + "if (!x) {" * 120 + "x = 1;" + "}" * 120,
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


def test_hundreds_of_module_types(model_of, any_engine):
    declared = "".join(f"module M{number}(int);" for number in range(300))
    model = model_of(f"{declared} axiom: M299(0) SB M0(0) Cut EB; M299(n): {{ produce M298(n) M299(n + 1); }}")
    assert model.start(engine=any_engine).step(2).names() == ["M298", "M298", "M299", "SB", "M0", "EB"]

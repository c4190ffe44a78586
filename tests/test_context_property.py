"""Random bracketed strings under random context rules: both engines must equal the naive reference."""

import random

import pytest
import reference
from reference import Rule, Test

import lplus

NAMES = ("A", "B", "C", "D")
BARE = ("SB", "EB", "Cut")
STEPS = 4

# A and B fit in a cell of the native string, and C and D do not.
HEAD = """
struct Wide { int pad; int value; };
module A(int); module B(short); module C(long); module D(Wide);
int v(long n) { return n; }
int v(const Wide &w) { return w.value; }
Wide wide(int n) { Wide w = {0, n}; return w; }
"""
TYPES = {"A": "int", "B": "short", "C": "long", "D": "Wide"}


def word(rng, length, depth=0):
    names = []
    while len(names) < length:
        branches = depth < 3 and rng.random() < 0.3
        names += ["SB", *word(rng, rng.randrange(4), depth + 1), "EB"] if branches else [rng.choice(NAMES)]
    return names


def random_test(rng, right, in_body):
    brackets = ("SB", "EB") if right or in_body else ()
    names = rng.choice([[None], [None], [None, None], [*brackets[:1], None, *brackets[1:]], [None, *brackets[1:]]])
    chosen = tuple(name or rng.choice(NAMES + brackets[:1]) for name in names)
    return Test(right, rng.random() < 0.4, chosen)


def random_rule(rng, ring):
    strict = tuple(rng.choices(NAMES, k=1 if ring or rng.random() < 0.75 else 2))
    contexts = tuple(random_test(rng, right, False) for right in (False, True) if rng.random() < 0.3)
    tests = tuple(random_test(rng, rng.random() < 0.5, True) for _ in range(rng.randrange(4)))
    considered = frozenset(rng.sample(NAMES, rng.randint(1, 4)))
    successor = strict if rng.random() < 0.6 else tuple(word(rng, rng.randrange(3)) + ["Cut"] * (rng.random() < 0.1))
    return Rule(strict, contexts, tests, considered, rng.choice([2, 5, 1000]), successor)


def made(name, value):
    return name if name in BARE else f"D(wide({value}))" if name == "D" else f"{name}({value})"


def pattern(names, prefix):
    """Its text, and its variables with their modules."""
    variables = [(f"{prefix}{index}", name) for index, name in enumerate(names) if name not in BARE]
    text = " ".join(name if name in BARE else f"{name}({prefix}{index})" for index, name in enumerate(names))
    return text, variables


def weighted(test, variables):
    nearest_first = variables if test.right else variables[::-1]
    return " + ".join(["0", *(f"{weight} * v({name})" for weight, (name, _) in enumerate(nearest_first, 2))])


def rule_text(rule):
    head, own = pattern(rule.strict, "p")
    lines = [f"int total = {' + '.join(f'v({name})' for name, _ in own)};"]
    for test in rule.contexts:
        text, variables = pattern(test.names, "lr"[test.right])
        arrow = "<>"[test.right] * (1 + test.new)
        head = f"{head} {arrow} {text}" if test.right else f"{text} {arrow} {head}"
        lines.append(f"total += {weighted(test, variables)};")
    lines.append(f"if (total % {rule.declines} == 0) return;")
    for number, test in enumerate(rule.tests):
        text, variables = pattern(test.names, f"t{number}_")
        lines += [f"{TYPES[module]} {name} = {{}};" for name, module in variables]
        lines.append(f"bool m{number} = In{'New' * test.new}{'Right' if test.right else 'Left'}Context({text});")
        lines.append(f"total = total * 3 + {weighted(test, variables)} + m{number};")
    successor = " ".join(made(name, f"(total + {index}) % 97") for index, name in enumerate(rule.successor))
    return (
        f"consider: {' '.join(sorted(rule.considered))};\n{head}: {{\n{chr(10).join(lines)}\nproduce {successor};\n}}\n"
    )


def string_of(simulation):
    tables = {name: iter(simulation.table(name).tolist()) for name in NAMES}
    return [(name, None if name in BARE else next(tables[name])[-3]) for name in simulation.names()]


@pytest.mark.parametrize("seed", range(60))
def test_engines_equal_the_reference(seed, any_engine, tmp_path):
    rng = random.Random(seed)
    ring = rng.random() < 0.25
    string = [(name, None if name in BARE else rng.randrange(97)) for name in word(rng, 40)]
    rules = [random_rule(rng, ring) for _ in range(rng.randint(2, 8))]
    directions = [rng.random() < 0.5 for _ in range(STEPS)]
    path = tmp_path / "model.l"
    path.write_text(
        f"{HEAD}{'ring L-system: 1;' * ring}\naxiom: {' '.join(made(*each) for each in string)};\n"
        f"bool forward[] = {{{', '.join(str(int(each)) for each in directions)}}};\n"
        "StartEach: { if (forward[StepNo() - 1]) Forward(); else Backward(); }\n" + "".join(map(rule_text, rules))
    )
    simulation = lplus.load(path).start(engine=any_engine)
    for forward in directions:
        string = reference.derive(string, rules, forward, ring)
        assert string_of(simulation.step()) == string

"""A naive L-system: it copies the whole string at each step, and walks it module by module for every context."""

from typing import NamedTuple

SB, EB, CUT = ("SB", None), ("EB", None), ("Cut", None)


class Test(NamedTuple):
    __test__ = False
    right: bool
    new: bool
    names: tuple  # in the order written


class Rule(NamedTuple):
    """It applies if its contexts match and their sum is not a multiple of `declines`; `tests` only add to the sum."""

    strict: tuple
    contexts: tuple
    tests: tuple
    considered: frozenset
    declines: int
    successor: tuple


def _skip_branch(cells, at, opener, closer):
    """The index after the branch that begins at `at`, or None."""
    depth = 0
    for index in range(at, len(cells)):
        depth += (cells[index] == opener) - (cells[index] == closer)
        if depth == 0:
            return index + 1
    return None


def _find(cells, at, name, right, considered):
    """`cells` is one side, read outwards. The index of the next module if it is `name`; -1 at the end; or None."""
    opener, closer = (SB, EB) if right else (EB, SB)
    while at is not None and at < len(cells):
        cell = cells[at]
        if cell[0] == name:
            return at
        if cell == opener:
            at = _skip_branch(cells, at, opener, closer)
        elif (cell == closer and right) or (cell[0] in considered and not (right and name == "EB")):
            return None
        else:
            at += 1
    return None if at is None else -1


class Side:
    def __init__(self, cells, ring):
        self.cells, self.ring, self.at = cells, ring, 0

    def read(self, test, considered):
        """The parameters found, nearest first, and whether all of the modules were."""
        cells, at, values = self.cells, self.at, []
        for name in test.names if test.right else test.names[::-1]:
            found = _find(cells, at, name, test.right, considered)
            if found == -1 and self.ring is not None:
                cells, found = self.ring, _find(self.ring, 0, name, test.right, considered)
            if found in (None, -1):
                return values, False
            values += [cells[found][1]] * (cells[found][1] is not None)
            at = found + 1
        self.cells, self.at = cells, at
        return values, True


def _apply(rule, old, first, new, forward, ring):
    count = len(rule.strict)
    if first < 0 or [name for name, _ in old[first : first + count]] != list(rule.strict):
        return None
    sides = {
        (False, False): Side(old[:first][::-1], old[::-1] if ring else None),
        (True, False): Side(old[first + count :], old if ring else None),
        (False, True): Side(new[::-1] if forward else [], None),
        (True, True): Side([] if forward else new, None),
    }
    total = sum(value for _, value in old[first : first + count])
    for test in rule.contexts:
        values, matched = sides[test.right, test.new].read(test, rule.considered)
        if not matched:
            return None
        total += sum(weight * value for weight, value in enumerate(values, 2))
    if total % rule.declines == 0:
        return None
    for test in rule.tests:
        values, matched = sides[test.right, test.new].read(test, rule.considered)
        total = total * 3 + sum(weight * value for weight, value in enumerate(values, 2)) + matched
    return [(name, None if name in ("SB", "EB", "Cut") else (total + i) % 97) for i, name in enumerate(rule.successor)]


def derive(old, rules, forward, ring):
    new, at = [], 0 if forward else len(old) - 1
    while 0 <= at < len(old):
        if forward and old[at] == CUT:
            at = (_skip_branch([SB, *old[at:], EB], 0, SB, EB) - 2) + at
            continue
        for rule in rules:
            count = len(rule.strict)
            successor = _apply(rule, old, at if forward else at - count + 1, new, forward, ring)
            if successor is not None:
                break
        else:
            count, successor = 1, [old[at]]
        new = new + successor if forward else successor + new
        at += count if forward else -count
    return new

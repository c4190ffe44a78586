"""The distributions that V-Plants' files can name."""

from __future__ import annotations

import bisect
import functools
import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from numpy.random import Generator

MOST_VALUES = 20_000
_TAIL = 1e-12  # what a table leaves out of a distribution that has no upper bound

DISCRETE = {
    "BINOMIAL": ("INF_BOUND", "SUP_BOUND", "PROBABILITY"),
    "POISSON": ("INF_BOUND", "PARAMETER"),
    "NEGATIVE_BINOMIAL": ("INF_BOUND", "PARAMETER", "PROBABILITY"),
    "GEOMETRIC_POISSON": ("INF_BOUND", "PARAMETER", "PROBABILITY"),
    "UNIFORM": ("INF_BOUND", "SUP_BOUND"),
}
CONTINUOUS = {
    "GAUSSIAN": ("MEAN", "STANDARD_DEVIATION"),
    "LINEAR_MODEL": ("INTERCEPT", "SLOPE", "STANDARD_DEVIATION"),
    "AUTOREGRESSIVE_MODEL": ("MEAN", "AUTOREGRESSIVE_COEFF", "STANDARD_DEVIATION"),
    "GAMMA": ("SHAPE", "SCALE"),
    "ZERO_INFLATED_GAMMA": ("ZERO_PROBABILITY", "SHAPE", "SCALE"),
    "INVERSE_GAUSSIAN": ("MEAN", "SCALE"),
    "VON_MISES": ("MEAN_DIRECTION", "CONCENTRATION"),
}
ALIASES = {
    "B": "BINOMIAL",
    "P": "POISSON",
    "NB": "NEGATIVE_BINOMIAL",
    "PG": "GEOMETRIC_POISSON",
    "POISSON_GEOMETRIC": "GEOMETRIC_POISSON",
    "U": "UNIFORM",
    "G": "GAUSSIAN",
    "LM": "LINEAR_MODEL",
    "AR": "AUTOREGRESSIVE_MODEL",
    "IG": "INVERSE_GAUSSIAN",
    "VM": "VON_MISES",
}


class Discrete:
    """Whole numbers from `least` on, with these weights."""

    def __init__(self, least: int, weights: Iterable[float]) -> None:
        given = list(weights)
        possible = [index for index, weight in enumerate(given) if weight > 0]
        total = math.fsum(given)
        self.least, self.most = least + possible[0], least + possible[-1]
        self.probabilities = [weight / total for weight in given[possible[0] : possible[-1] + 1]]
        self.cumulative = [*itertools.accumulate(self.probabilities[:-1]), 1.0]

    @functools.cached_property
    def mean(self) -> float:
        return math.fsum(value * each for value, each in enumerate(self.probabilities, self.least))

    def probability(self, value: int) -> float:
        return self.probabilities[value - self.least] if self.least <= value <= self.most else 0.0

    def draw(self, random: Generator) -> int:
        return self.least + bisect.bisect_right(self.cumulative, random.random())


class Gaussian(NamedTuple):
    """Its mean moves by `slope` for each node, and by `memory` times the last node's departure from `mean`."""

    mean: float
    deviation: float
    slope: float = 0
    memory: float = 0

    def draw(self, random: Generator) -> float:
        return random.normal(self.mean, self.deviation)


class Gamma(NamedTuple):
    shape: float
    scale: float
    zero_probability: float = 0

    def draw(self, random: Generator) -> float:
        return 0.0 if random.random() < self.zero_probability else random.gamma(self.shape, self.scale)


class InverseGaussian(NamedTuple):
    mean: float
    scale: float

    def draw(self, random: Generator) -> float:
        return random.wald(self.mean, self.scale)


class VonMises(NamedTuple):
    """In degrees, from 0 to 360."""

    direction: float
    concentration: float

    def draw(self, random: Generator) -> float:
        return (self.direction + math.degrees(random.vonmises(0, self.concentration))) % 360


Law = Discrete | Gaussian | Gamma | InverseGaussian | VonMises


def objection(name: str, parameter: str, value: float) -> str:
    """What a parameter must be, if this value is not that."""
    if parameter.endswith("_BOUND"):
        return "" if value == int(value) and 0 <= value <= 1e6 else "a whole number from 0 to 1000000"
    if parameter == "PROBABILITY" and name != "BINOMIAL":
        return "" if 0 < value <= 1 else "above 0, and at most 1"
    if parameter.endswith("PROBABILITY"):
        return "" if 0 <= value <= 1 else "from 0 to 1"
    if parameter == "AUTOREGRESSIVE_COEFF":
        return "" if -1 <= value <= 1 else "from -1 to 1"
    if parameter == "SCALE" or name == "INVERSE_GAUSSIAN":
        return "" if 1e-9 <= value <= 1e9 else "from 1e-9 to 1e9"
    if parameter in ("PARAMETER", "SHAPE", "STANDARD_DEVIATION", "CONCENTRATION"):
        return "" if 0 <= value <= 1e9 else "from 0 to 1e9"
    return "" if abs(value) <= 1e9 else "from -1e9 to 1e9"


def law(name: str, given: Mapping[str, float]) -> Law:
    """Raises ValueError, with the cause, if the parameters do not go together."""
    match name:
        case "GAUSSIAN" | "AUTOREGRESSIVE_MODEL":
            return Gaussian(given["MEAN"], given["STANDARD_DEVIATION"], 0, given.get("AUTOREGRESSIVE_COEFF", 0))
        case "LINEAR_MODEL":
            return Gaussian(given["INTERCEPT"], given["STANDARD_DEVIATION"], given["SLOPE"])
        case "GAMMA" | "ZERO_INFLATED_GAMMA":
            return Gamma(given["SHAPE"], given["SCALE"], given.get("ZERO_PROBABILITY", 0))
        case "INVERSE_GAUSSIAN":
            return InverseGaussian(given["MEAN"], given["SCALE"])
        case "VON_MISES":
            return VonMises(given["MEAN_DIRECTION"], given["CONCENTRATION"])
    least, r, p = int(given["INF_BOUND"]), given.get("PARAMETER", 0), given.get("PROBABILITY", 0)
    span = int(given.get("SUP_BOUND", least)) - least
    if span < 0:
        raise ValueError("SUP_BOUND is below INF_BOUND")
    match name:
        case "UNIFORM":
            return Discrete(least, _table(lambda _: 1 / (span + 1)))
        case "BINOMIAL":
            return Discrete(least, _table(lambda k: _trials(span - k + 1, k, p, span - k) if k <= span else 0))
        case "POISSON":
            return Discrete(least, _poisson(r))
        case "NEGATIVE_BINOMIAL":
            return Discrete(least, _table(lambda k: _failures(k, r, p)))
    # A sum of INF_BOUND + Poisson(r) geometric lengths, each of 1 or more.
    counts = [(count, weight) for count, weight in enumerate(_poisson(r), least) if weight > _TAIL * 1e-6]
    if len(counts) * (least + r) / p > 1e6:
        raise ValueError("this distribution is too wide to tabulate")
    return Discrete(0, _table(lambda k: sum(weight * _failures(k - n, n, p) for n, weight in counts if n <= k)))


def _table(probability: Callable[[int], float]) -> list[float]:
    weights: list[float] = []
    total = 0.0
    # Rounding can keep the total from 1, so a negligible term near the end stops it too.
    while total < 1 - _TAIL and not (total > 1 - 1e-5 and weights[-1] < _TAIL * 1e-3):
        if len(weights) == MOST_VALUES:
            raise ValueError(f"this distribution spreads over more than {MOST_VALUES:,} values")
        weights.append(probability(len(weights)))
        total += weights[-1]
    return weights


def _log_power(base: float, exponent: float) -> float:
    return 0 if exponent == 0 else exponent * math.log(base) if base > 0 else -math.inf


def _trials(r: float, k: int, p: float, others: float) -> float:
    """C(k + r - 1, k) p^k (1 - p)^others."""
    ways = math.lgamma(k + r) - math.lgamma(r) - math.lgamma(k + 1)
    return math.exp(ways + _log_power(p, k) + _log_power(1 - p, others))


def _failures(k: int, successes: float, p: float) -> float:
    return _trials(successes, k, 1 - p, successes) if successes else float(k == 0)


def _poisson(mean: float) -> list[float]:
    return _table(lambda k: math.exp(_log_power(mean, k) - mean - math.lgamma(k + 1)))

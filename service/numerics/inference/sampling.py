"""Quasi-Monte Carlo points. They are seeded, and independent scramblings give the error of an integral."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from service.numerics.arrays import Floats
from service.numerics.inference.distributions import t_critical
from service.numerics.limits import LIMITS

ACCURACY = 1e-5
REMEDY = "Ask for fewer comparisons, or adjust by holm."
SCRAMBLINGS = 8
# Work is counted, never timed, so that answers repeat. Its unit is about a nanosecond.
MOST_WORK = 4e8 * LIMITS.seconds  # for one family
_LITTLE_WORK = 1e9


class Attempt(NamedTuple):
    value: float
    error: float  # with 99% confidence
    outlook: float  # the further work that it seems to need; none if it is done


def scrambled_points(dimensions: int, seed: int) -> Any:
    from scipy.stats import qmc

    return qmc.Sobol(dimensions, rng=seed)


def attempt_from(estimates: Floats, work: float, tolerance: float) -> Attempt:
    """From the estimate of each scrambling, and the work that they took together."""
    count = len(estimates)
    error = float(t_critical(0.005, count - 1) * estimates.std(ddof=1)) / count**0.5
    if work > _LITTLE_WORK:  # the tolerance is half of what is promised, a margin that is not worth seconds
        tolerance *= 1.8
    return Attempt(float(estimates.mean()), error, work * max((error / tolerance) ** 2 - 1, 0))


def race(methods: Sequence[Iterator[Attempt]]) -> Attempt:
    """Each method yields ever better attempts, until its work is spent. The one with the best outlook goes on."""
    outlooks, best = dict.fromkeys(methods, 0.0), Attempt(np.nan, np.inf, np.inf)
    while outlooks:
        leader = min(outlooks, key=outlooks.__getitem__)
        if (attempt := next(leader, None)) is None:
            outlooks = {other: work for other, work in outlooks.items() if other is not leader and work < MOST_WORK}
        elif attempt.outlook == 0:
            return attempt
        else:
            outlooks[leader], best = attempt.outlook, min(best, attempt, key=lambda found: found.error)
    return best

"""The rows of a generalized model, and their likelihood as a function of the linear predictor."""

from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import EPSILON, Bools, Floats
from service.numerics.errors import InputError
from service.numerics.models.events import trials_of
from service.numerics.models.frame import Frame
from service.numerics.models.generalized.families import Binomial, Counts, Distribution, Gamma
from service.numerics.models.links import LINKS, LOG, LOGIT, Link
from service.numerics.models.spec import ModelSpec
from service.numerics.table import number_text


@dataclass(frozen=True)
class Point:
    """The rows at one linear predictor. `score`, `expected` and `observed` are by eta, and hold each row's weight."""

    eta: Floats
    mean: Floats
    residual: Floats
    variance: Floats
    unit_deviance: Floats
    deviance: float
    score: Floats
    expected: Floats  # information: the working weights
    observed: Floats


@dataclass(frozen=True)
class Likelihood:
    """Every array has an entry for each row used."""

    distribution: Distribution
    link: Link
    y: Floats
    trials: Floats  # ones, unless the response counts events
    frequency: Floats
    weights: Floats  # prior weights, times trials, times frequency

    @property
    def is_log_binomial(self) -> bool:
        return isinstance(self.distribution, Binomial) and self.link is LOG

    @property
    def rounding(self) -> float:
        """Deviances this close differ by rounding alone."""
        unit = min(self.y.max(), 1) or 1  # a quasi-Poisson response may be in any units
        sizes = unit + self.y if isinstance(self.distribution, Counts) else np.ones(len(self.y))
        return 16 * EPSILON * float(self.weights @ sizes)

    def take(self, rows: slice) -> "Likelihood":
        arrays = (self.y, self.trials, self.frequency, self.weights)
        return Likelihood(self.distribution, self.link, *(array[rows].copy() for array in arrays))

    def first_means(self) -> Floats:
        """Near the response, but where the link is finite."""
        if isinstance(self.distribution, Binomial):
            return (self.trials * self.y + 0.5) / (self.trials + 1)
        centre = np.average(self.y, weights=self.weights) or 1.0
        return np.asarray((self.y + centre) / 2)

    @np.errstate(all="ignore")
    def at(self, eta: Floats) -> Point:
        """The deviance is not finite where a mean is impossible."""
        link, y, weights = self.link, self.y, self.weights
        within = np.clip(eta, *link.reach)
        mean, rest = link.mean(within), link.complement(within)
        residual = y * rest - (1 - y) * mean if isinstance(self.distribution, Binomial) else y - mean
        variance = self.distribution.variance(mean, rest)
        unit = self.distribution.deviance(y, mean, rest)
        if link is LOGIT:  # the slope is the variance
            score, expected = weights * residual, weights * variance
            return Point(eta, mean, residual, variance, unit, float(weights @ unit), score, expected, expected)
        slope = link.slope(within)
        gain = slope / variance
        score, expected = weights * residual * gain, weights * slope * gain
        if self.is_log_binomial:
            # An event's log likelihood is eta, which is taken to go on past zero. The whole stays concave, so its
            # maximum shows whether the maximum among true probabilities is on their boundary.
            odds = np.where(y < 1, mean / rest, 0)
            score, observed = weights * (y - (1 - y) * odds), weights * (1 - y) * odds * (1 + odds)
        else:
            turn = link.bend(within) - gain * self.distribution.variance_slope(mean)
            observed = np.maximum(expected - score * turn, 0)
        return Point(eta, mean, residual, variance, unit, float(weights @ unit), score, expected, observed)


def likelihood_of(frame: Frame, model: ModelSpec) -> Likelihood:
    sample, family = frame.sample, str(model.family)
    y, trials = frame.response[sample.used], np.ones(sample.counts.used)
    response, whole = str(frame.formula.response), not family.startswith("quasi")

    def refuse(name: str, values: Floats, wrong: Bools, rule: str) -> None:
        if wrong.any():
            row = int(sample.table.rows[sample.used][wrong][0])
            message = f"{name} is {number_text(values[wrong][0])} in row {row}. For {family} it must be {rule}."
            raise InputError("invalid_data", message, column=name, row=row)

    distribution: Distribution = Binomial() if model.is_binomial else Gamma() if family == "gamma" else Counts()
    if model.trials:
        trials = trials_of(sample.table, model.trials).values[sample.used]
        refuse(model.trials, trials, (trials < 0) | (trials > 1e15), "from 0 to 1e15")
        refuse(model.trials, trials, whole & (trials % 1 != 0), "a whole number; quasibinomial takes others")
        refuse(response, y, (y < 0) | (y > trials), "from 0 to the number of trials")
        refuse(response, y, whole & (y % 1 != 0), "a whole number of events; quasibinomial takes others")
    elif family == "gamma":
        refuse(response, y, (y < 1e-60) | (y > 1e60), "above 0, and from 1e-60 to 1e60")
    elif not model.is_binomial:
        refuse(response, y, (y < 0) | (y > 1e15), "from 0 to 1e15")
        rule = "a whole number. For a rate, model the count with offset(log(exposure)); quasipoisson takes others"
        refuse(response, y, whole & (y % 1 != 0), rule)
    frequency = sample.frequency[sample.used]
    weights = sample.weights[sample.used] * trials * frequency
    return Likelihood(distribution, LINKS[str(model.link)], y / trials, trials, frequency, weights)

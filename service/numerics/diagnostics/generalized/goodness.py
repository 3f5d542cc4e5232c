"""Goodness of fit: by covariate profile, by Hosmer and Lemeshow's groups, and as concordance."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, Ints, ratio
from service.numerics.diagnostics.outcome import Outcome, undefined
from service.numerics.limits import check_time
from service.numerics.models.generalized.fit import GeneralizedFit
from service.numerics.notices import warn

_GROUPS = 10


@dataclass(frozen=True)
class RiskGroup:
    group: int
    n: float
    events: float
    expected: float


@dataclass(frozen=True)
class Profiles:
    """The distinct combinations of the predictors and the offset among the rows used."""

    first: Ints  # each one's first row
    index: Ints  # each row's profile


def profiles_of(fit: GeneralizedFit) -> Profiles:
    frame, used = fit.frame, fit.frame.sample.used
    keys = np.column_stack([frame.offset[used], *frame.values_at(used).values()])
    first, index = np.zeros(1, dtype=np.intp), np.zeros(len(keys), dtype=np.intp)
    for key in keys.T:
        check_time()
        if len(first) < len(keys):
            distinct, codes = np.unique(key, return_inverse=True)
            _, first, index = np.unique(index * len(distinct) + codes, return_index=True, return_inverse=True)
    return Profiles(first, index)


def profile_tests(fit: GeneralizedFit, profiles: Profiles) -> list[Outcome]:
    """Against the model that gives every profile a mean of its own."""
    df = len(profiles.first) - fit.basis.rank
    if df <= 0:
        reason = "the model has a parameter for each covariate profile"
        return [undefined("deviance_fit", reason), undefined("pearson_fit", reason)]
    rows = fit.maximum.likelihood
    weights = np.bincount(profiles.index, rows.weights).astype(float)
    y = np.bincount(profiles.index, rows.weights * rows.y) / weights
    point = replace(rows, y=y, weights=weights).at(fit.maximum.point.eta[profiles.first])
    expected = np.append(weights * point.mean, weights * (1 - point.mean) if fit.model.is_binomial else [])
    # Cochran's (1954) rule.
    if (small := expected < 5).mean() > 0.2 or expected.min() < 1:
        message = f"{small.sum():,} of the {len(small):,} expected counts are below 5, the least {expected.min():.2g}"
        warn("small_expected_counts", f"{message}, so the p-values of deviance_fit and pearson_fit are unreliable.")
    pearson = float(weights @ (point.residual**2 / point.variance))
    return [chi_squared("deviance_fit", max(point.deviance, 0.0), df), chi_squared("pearson_fit", pearson, df)]


def chi_squared(name: str, statistic: float, df: int) -> Outcome:
    return Outcome(name=name, statistic=statistic, df=df, p_value=float(special.chdtrc(df, statistic)))


@dataclass(frozen=True)
class Risks:
    """The trials at each distinct fitted probability, from the lowest."""

    trials: Floats
    events: Floats
    expected: Floats
    mean_weight: float  # of a trial


def risks_of(fit: GeneralizedFit, profiles: Profiles) -> Risks:
    rows, point = fit.maximum.likelihood, fit.maximum.point
    eta = point.eta[profiles.first]
    order, rank = np.argsort(eta, kind="stable"), np.zeros(len(eta), dtype=np.intp)
    # Fitted values that differ by rounding alone are tied.
    rank[order[1:]] = np.cumsum(np.diff(eta[order]) > 1e-12)
    trials, events, expected = (
        np.bincount(rank[profiles.index], rows.weights * share).astype(float) for share in (1, rows.y, point.mean)
    )
    return Risks(trials, events, expected, float(rows.weights.sum() / (rows.trials * rows.frequency).sum()))


def c_statistic(risks: Risks) -> float:
    """The share of pairs of an event and a non-event in which the event has the higher risk. A tie counts half."""
    others = risks.trials - risks.events
    concordance = ratio(float(risks.events @ (np.cumsum(others) - others / 2)), risks.events.sum() * others.sum())
    if np.isnan(concordance):
        warn("constant_response", "Every row has the same outcome, so the c statistic is undefined.")
    return concordance


def hosmer_lemeshow(risks: Risks) -> tuple[Outcome, list[RiskGroup]]:
    """Hosmer and Lemeshow (1980), with groups made by the rule that SAS documents for PROC LOGISTIC."""
    # The rule counts whole trials, so small weights are scaled up to a mean of one for it.
    counts = np.round(risks.trials / min(risks.mean_weight, 1.0), 9)
    total = counts.sum()
    target = np.floor(total / _GROUPS + 0.5)
    starts, size = [0], 0.0
    for position, trials in enumerate(counts.tolist()):
        if position and len(starts) < _GROUPS and not (size < target and size + trials // 2 <= target):
            starts.append(position)
            size = 0.0
        size += trials
    if len(starts) > 1 and size <= total / _GROUPS / 2:
        starts.pop()
    n, events, expected = (np.add.reduceat(values, starts) for values in (risks.trials, risks.events, risks.expected))
    groups = [RiskGroup(number, *row) for number, row in enumerate(zip(n, events, expected, strict=True), 1)]
    if len(groups) < 3:
        return undefined("hosmer_lemeshow", "the fitted probabilities make fewer than three groups"), groups
    variances = expected * (1 - expected / n)
    terms = np.divide((events - expected) ** 2, variances, out=np.zeros(len(n)), where=events != expected)
    return chi_squared("hosmer_lemeshow", float(terms.sum()), len(groups) - 2), groups

"""Multiple classification analysis (Andrews, Morgan and Sonquist, 1967): y = grand mean + a_i + b_j + ... + error.

Each factor's effects average to zero over the rows, so they read as deviations from the grand mean.
"""

from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import Floats, norm, ratio
from service.numerics.errors import InputError
from service.numerics.formula.design import Term
from service.numerics.inference.row_groups import RowGroups, group_rows
from service.numerics.models.linear import LinearFit
from service.numerics.notices import warn


@dataclass(frozen=True)
class McaFactor:
    term: str
    eta: float
    beta: float


@dataclass(frozen=True)
class McaClass:
    term: str
    level: str
    n: int
    mean: float
    deviation: float
    adjusted_mean: float
    adjusted_deviation: float


@dataclass(frozen=True)
class Mca:
    grand_mean: float
    r_squared: float
    factors: list[McaFactor]
    classes: list[McaClass]


def classify(fit: LinearFit) -> Mca:
    terms = _additive_factors(fit)
    origin, response = fit.shifted_response()
    if fit.solution.constant_response:
        response = np.zeros(len(response))
    everyone = group_rows(fit.frame, [])
    (centre,), about_centre = everyone.centre(response)
    grand_mean = origin + centre
    spread = norm(np.sqrt(everyone.weights * everyone.frequency) * about_centre)

    factors, classes = [], []
    for term in terms:
        groups = group_rows(fit.frame, term.variables)
        raw, adjusted = groups.centre(about_centre)[0], _adjusted_deviations(fit, term, groups)
        eta, beta = (ratio(norm(np.sqrt(groups.sum_weights) * deviations), spread) for deviations in (raw, adjusted))
        factors.append(McaFactor(term.label, eta, beta))
        classes += [
            McaClass(term.label, level, int(n), grand_mean + deviation, deviation, grand_mean + effect, effect)
            for level, n, deviation, effect in zip(groups.names, groups.n, raw, adjusted, strict=True)
        ]
    return Mca(grand_mean, 1 - ratio(fit.solution.residual_norm, spread) ** 2, factors, classes)


def _additive_factors(fit: LinearFit) -> list[Term]:
    terms = [term for term in fit.design.terms if term.factors]
    if not terms:
        raise InputError("invalid_request", "`mca` needs a factor in the model. Add one.", option="include")
    for term in reversed(terms):
        if term.covariates or any(other is not term and other.factors & term.factors for other in terms):
            message = (
                f"`mca` needs effects that add, and with {term.label} a factor's effect depends on another variable. "
                "Drop that term, or write a:b without a and b to make its cells the classes of one factor."
            )
            raise InputError("invalid_request", message, option="include")
    return terms


def _adjusted_deviations(fit: LinearFit, term: Term, groups: RowGroups) -> Floats:
    """The term's part of the fitted value in each class, less its mean over the rows."""
    frame = fit.frame
    coded = term.matrix(frame.values_at(np.flatnonzero(frame.sample.used)[groups.first]), extended=False)
    contrasts = np.zeros((len(coded), fit.design.width))
    contrasts[:, fit.design.columns[term.label]] = coded - np.average(coded, axis=0, weights=groups.sum_weights)
    found = fit.combinations(contrasts)
    if not found.estimable.all():
        message = f"{term.label} is confounded with other terms"
        warn("not_estimable", f"{message}, so its beta and some of its adjusted deviations are undefined.")
    return np.where(found.estimable, 0.0 if fit.solution.constant_response else found.estimates, np.nan)

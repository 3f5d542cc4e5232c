"""The covariance parameters of a layout: starting values, identification, and the first structure that converges."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Floats, as_floats, norm
from service.numerics.errors import InputError, listed
from service.numerics.models.mixed.layout import Layout, exactly_fitted_times
from service.numerics.models.mixed.likelihood import Likelihood
from service.numerics.models.mixed.optimum import NotConverged, Optimum, unidentified
from service.numerics.models.mixed.peaks import SAME_DEVIANCE, highest_peak
from service.numerics.models.mixed.stacks import Stack, stack_rows
from service.numerics.models.mixed.structures import Covariance, structure_of, unstructured
from service.numerics.notices import warn

RESIDUAL = "Residual"
# A share of the least-squares variance below which the errors' variance is taken for none.
_NO_ERROR = 1e-20
# Of neighbouring times. The first is moderate, so that no derivative vanishes by accident.
_START_CORRELATION, _OTHER_CORRELATIONS = 0.4, (-0.6, -0.05, 0.9)
# With fewer pairs of rows at neighbouring times, the likelihood may have several peaks.
_FEW_NEIGHBOURS = 200


@dataclass(frozen=True)
class Attempt:
    structure: str
    converged: bool
    reason: str | None = None


@dataclass(frozen=True)
class Estimated:
    """Variances are in units of the least-squares residual variance, and G is that of the layout's columns."""

    layout: Layout
    attempts: Sequence[Attempt]
    starts: Sequence[Floats]
    optimum: Optimum

    @property
    def structure(self) -> str:
        return self.attempts[-1].structure

    @property
    def covariance(self) -> Covariance:
        return self.optimum.point.likelihood.covariance

    @property
    def restricted(self) -> bool:
        return self.optimum.point.likelihood.restricted

    @property
    def log_likelihood(self) -> float:
        """In the data's own units and, for REML, the design's own columns."""
        fit = self.layout.ordinary
        deviance = self.optimum.point.deviance - fit.solution.reduction.sum_log_weights
        deviance += 2 * (fit.df_residual if self.restricted else fit.n) * math.log(fit.sigma)
        if self.restricted:
            parts = fit.basis.parts
            deviance += 2 * np.log(np.abs(as_floats(np.diag(parts.triangle[:, parts.kept])))).sum()
        return float(-deviance / 2)

    def deviance_gain(self, directions: Floats, departures: Floats) -> float:
        """By how much the deviance rises if the effects are less by `departures` along orthonormal `directions`."""
        point = self.optimum.point
        fixed = directions.T @ (directions @ point.effects - departures / self.layout.ordinary.sigma)
        free = np.linalg.svd(directions)[2][len(directions) :].T
        change = np.block([[free, -fixed[:, None]], [np.zeros(free.shape[1]), 1.0]])
        stacks = [replace(stack, data=stack.data @ change) for stack in point.likelihood.stacks]
        try:
            deviance = highest_peak(replace(point.likelihood, stacks=stacks), self.starts).point.deviance
        except NotConverged:
            return np.nan
        if deviance < point.deviance - SAME_DEVIANCE:
            message = "A model with fewer fixed terms has the greater likelihood, so the fit is at a lesser peak."
            warn("local_maximum", f"{message} Use fewer random effects, or a simpler structure.")
        return deviance - point.deviance


def estimate_covariance(layout: Layout, structures: Sequence[str], restricted: bool) -> Estimated:
    stacks, attempts = stack_rows(layout), []
    for name in structures:
        try:
            optimum, starts = _optimum(layout, stacks, name, restricted)
        except InputError as error:
            if error.code != "not_estimable" or len(structures) == 1:
                raise
            attempts.append(Attempt(name, False, error.message))
        except NotConverged as error:
            attempts.append(Attempt(name, False, f"The fit did not converge: {error}."))
        else:
            return Estimated(layout, [*attempts, Attempt(name, True)], starts, optimum)

    if not layout.visits:
        message = f"{attempts[0].reason} Use fewer random effects, such as (1 | group) in place of (x | group)."
        raise InputError("not_converged", message, option="formula")
    if exact := exactly_fitted_times(layout):
        raise InputError("not_converged", f"The fit did not converge. {exact}", option="repeated")
    simpler = [name for name in ("ar1", "compound_symmetry") if name not in structures]
    remedies = [f"a simpler structure, such as {' or '.join(simpler)}"] if simpler else []
    remedies += ["fewer random effects"] if layout.groupings else ["fewer fixed terms or times"]
    reasons = " ".join(f"{attempt.structure}: {attempt.reason}" for attempt in attempts)
    message = f"{reasons} Try {', or '.join(remedies)}. A list of structures is tried in order."
    raise InputError("not_converged", message, option="repeated.structure")


def covariance_of(layout: Layout, structure: str) -> Covariance:
    visits = layout.visits
    times, places = (visits.times, visits.places) if visits else ([""], np.zeros(1, dtype=np.intp))
    random = [unstructured(grouping.design.names) for grouping in layout.groupings]
    return Covariance(random, structure_of(structure, times, places))


def group_labels(layout: Layout) -> list[str]:
    """For each part of the covariance."""
    return [*(grouping.label for grouping in layout.groupings), RESIDUAL]


def _optimum(layout: Layout, stacks: Sequence[Stack], structure: str, restricted: bool) -> tuple[Optimum, list[Floats]]:
    covariance = covariance_of(layout, structure)
    pieces = [piece for stack in stacks for piece in stack.pieces(covariance.size)]
    likelihood = Likelihood(pieces, covariance, layout.ordinary.n, restricted)
    # Whether parameters are identified is a matter of the design, so it is judged at a well-scaled point.
    neutral = likelihood.at(_theta(layout, covariance, 0.5, np.ones(len(covariance.residual.patterns[0]))))
    if neutral and (flat := unidentified(neutral)).size:
        pairs = zip(group_labels(layout), covariance.parts, strict=True)
        names = [f"{parameter.name} of {group}" for group, part in pairs for parameter in part.parameters]
        causes = "a grouping that is also a fixed term, or has too few rows in each level; two terms for one variance"
        causes += "; times that no subject has together, or too few subjects at a time" if layout.visits else ""
        message = f"The data can't determine {listed((names[index] for index in flat), 8)}. Look for {causes}."
        raise InputError("not_estimable", message, option="repeated" if layout.visits else "formula")
    starts = _starts(layout, covariance, stacks)
    return highest_peak(likelihood, starts), starts


def _starts(layout: Layout, covariance: Covariance, stacks: Sequence[Stack]) -> list[Floats]:
    if layout.visits:
        codes, share = layout.visits.codes, 0.5 if layout.groupings else 1.0
        variances = np.bincount(codes, layout.data[:, -1] ** 2) / np.bincount(codes)
        if variances.min() < _NO_ERROR:
            variances = np.ones(len(variances))
        others = _OTHER_CORRELATIONS if layout.visits.neighbours < _FEW_NEIGHBOURS else ()
        return [_theta(layout, covariance, 1 - share, share * variances, r) for r in (_START_CORRELATION, *others)]
    # What lies outside the span of Z and of X is error alone.
    rest, count = stacks[-1].data[0, 0], stacks[-1].counts[0]
    axes, sizes, _ = np.linalg.svd(rest[:, :-1], full_matrices=False)
    axes = axes[:, sizes > 1e-7]
    df = count - axes.shape[1]
    within = norm(rest[:, -1] - axes @ (rest[:, -1] @ axes)) ** 2 / df if df > 0 else 0.5
    if within < _NO_ERROR:
        message = "The fixed and random terms fit every row exactly, so the errors have no variance."
        raise InputError("invalid_data", f"{message} If rows repeat one value for each group, keep one of them.")
    return [_theta(layout, covariance, max(1 - within, 0.1), as_floats([within]))]


def _theta(
    layout: Layout, covariance: Covariance, between: float, variances: Floats, correlation: float = _START_CORRELATION
) -> Floats:
    """`between` is shared equally among the random effects."""
    widths = [grouping.width for grouping in layout.groupings]
    random = [
        part.nearest(np.eye(w) * between / sum(widths)) for part, w in zip(covariance.random, widths, strict=True)
    ]
    places = layout.visits.places if layout.visits else np.zeros(1, dtype=np.intp)
    return np.concatenate([*random, covariance.residual.start(variances, places, correlation)])

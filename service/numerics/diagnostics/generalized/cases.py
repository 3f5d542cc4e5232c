"""Residuals and influence in a generalized model (Pregibon, 1981). Each describes one observation of its row."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints
from service.numerics.diagnostics.cases import labels_of
from service.numerics.diagnostics.flags import FlaggedCase, FlagRule, Flags, most_notable
from service.numerics.diagnostics.options import DiagnosticsOptions
from service.numerics.errors import listed
from service.numerics.inference.distributions import f_critical, t_critical
from service.numerics.inference.link_scale import warn_outside_range
from service.numerics.models.events import trials_of
from service.numerics.models.generalized.fit import GeneralizedFit
from service.numerics.models.sandwich import LEVERAGE_ONE
from service.numerics.notices import warn


@dataclass(frozen=True, kw_only=True)
class GeneralizedCases:
    row: Ints
    id: Sequence[str | None] | None = None
    held_out: Bools
    observed: Floats
    fitted: Floats
    linear_predictor: Floats
    residual: Floats
    pearson_residual: Floats
    deviance_residual: Floats
    standardized_pearson: Floats
    standardized: Floats
    studentized: Floats
    leverage: Floats
    cooks_distance: Floats


def cases_used(fit: GeneralizedFit) -> GeneralizedCases:
    point, likelihood, sample = fit.maximum.point, fit.maximum.likelihood, fit.frame.sample
    rows, weights = sample.table.rows[sample.used], likelihood.weights / likelihood.frequency
    leverage = point.expected / likelihood.frequency * np.einsum("ij,ij->i", fit.row_directions, fit.row_directions)
    if (alone := leverage > LEVERAGE_ONE).any():
        message = f"Row {listed(rows[alone])} has leverage one"
        warn("leverage_one", f"{message}, so its standardized residuals and its influence are undefined.")
    complement = np.where(alone, np.nan, 1 - leverage)
    residual = point.residual * (fit.deviance > 0) * (fit.model.firth | ~alone)
    pearson = residual * np.sqrt(weights / point.variance)
    deviance = np.sign(residual) * np.sqrt(weights * np.maximum(point.unit_deviance, 0))
    scale = (fit.scale or np.nan) if fit.model.has_scale else 1.0
    return GeneralizedCases(
        row=rows,
        held_out=np.zeros(len(rows), dtype=bool),
        observed=likelihood.y,
        fitted=point.mean,
        linear_predictor=point.eta,
        residual=residual,
        pearson_residual=pearson,
        deviance_residual=deviance,
        standardized_pearson=pearson / np.sqrt(scale * complement),
        standardized=deviance / np.sqrt(scale * complement),
        # Williams (1987): about the root of the fall in scaled deviance when the case is left out.
        studentized=np.sign(residual) * np.sqrt((deviance**2 + leverage * pearson**2 / complement) / scale),
        leverage=np.where(alone, 1.0, leverage),
        cooks_distance=(pearson / complement) ** 2 * leverage / (scale * fit.basis.rank),
    )


def case_table(fit: GeneralizedFit, used: GeneralizedCases, id_column: str | None) -> GeneralizedCases:
    """With the held-out rows, which have a prediction and its raw residual."""
    frame, sample = fit.frame, fit.frame.sample
    index = np.flatnonzero(sample.used | sample.held_out)
    held_out, labels = sample.held_out[index], labels_of(fit, id_column, index)
    if not held_out.any():
        return replace(used, id=labels)
    warn("held_out", "A held-out row has only a prediction and its raw residual, where its values allow them.")
    held = index[held_out]
    complete = np.isfinite(frame.matrix(held)).all(axis=1)
    found, eta = fit.at_rows(held[complete]), np.full(len(held), np.nan)
    eta[complete] = np.where(found.estimable, found.estimates, np.nan) + frame.offset[held[complete]]
    trials = trials_of(sample.table, fit.model.trials).values[held] if fit.model.trials else np.ones(len(held))
    observed, fitted = frame.response[held] / np.where(trials > 0, trials, np.nan), fit.link.mean(eta)
    warn_outside_range(fit, eta, fitted)
    known = {"observed": observed, "fitted": fitted, "linear_predictor": eta, "residual": observed - fitted}
    columns = {}
    for name in vars(used).keys() - {"row", "id", "held_out"}:
        columns[name] = np.empty(len(index))
        columns[name][~held_out], columns[name][held_out] = getattr(used, name), known.get(name, np.nan)
    return GeneralizedCases(row=sample.table.rows[index], id=labels, held_out=held_out, **columns)


def flag_cases(fit: GeneralizedFit, cases: GeneralizedCases, options: DiagnosticsOptions) -> Flags:
    """By the rules of a linear model, with the normal in place of t where the dispersion is fixed."""
    rank, df = fit.basis.rank, fit.df.joint(fit.row_directions[:0])
    limits = {
        "outlier": float(t_critical((1 - options.confidence) / 2 / fit.n, df)),
        "leverage": 3 * rank / fit.n,
        "cooks_distance": float(f_critical(0.5, rank, df)),
    } | dict(options.flag_limits)
    measures = {"outlier": cases.studentized, "leverage": cases.leverage, "cooks_distance": cases.cooks_distance}
    broken = {reason: np.abs(values) > limits[reason] for reason, values in measures.items()}
    rules = [FlagRule(reason, limits[reason], int(rows.sum())) for reason, rows in broken.items()]
    broken["leverage_one"] = cases.leverage == 1
    shown = most_notable(broken, cases.studentized, cases.cooks_distance, options.max_flagged)
    labels = labels_of(fit, options.id, np.flatnonzero(fit.frame.sample.used)[shown]) or [None] * len(shown)
    flagged = [
        FlaggedCase(
            int(cases.row[at]),
            label,
            False,
            [reason for reason, rows in broken.items() if rows[at]],
            *(values[at] for values in measures.values()),
        )
        for at, label in zip(shown, labels, strict=True)
    ]
    return Flags(flagged, rules)

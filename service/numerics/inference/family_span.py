"""The space that several hypotheses test together, whose dimension Scheffé's method needs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from service.numerics.arrays import EPSILON, Floats, as_floats
from service.numerics.decomposition import decompose
from service.numerics.inference.hypotheses import Hypothesis, hypothesis_of_matrix
from service.numerics.models.fit import Combinations, Fit
from service.numerics.notices import collect


def span_of_rows(fit: Fit, matrix: Floats, rows: Combinations) -> Floats:
    """Orthonormal. Rounding may hide what a row adds in its weights or in its direction, but seldom in both."""
    errors = fit.basis.direction_errors(np.abs(matrix) + np.abs(matrix[:, :1] * as_floats(fit.basis.shifts)))
    spans = [replace(rows, errors=errors).orthogonalized(fit.basis).directions]
    if len(spans[0]) < len(matrix):
        with collect():
            spans.append(hypothesis_of_matrix(fit, matrix, np.zeros(len(matrix)), "hypotheses").directions)
    return max(spans, key=len)


def joint_df(fit: Fit, span: Floats, others: Sequence[Hypothesis]) -> int:
    """Of the hypothesis that joins the rows' `span` and the `others`, which have no rows."""
    directions = np.vstack([span, *(other.directions for other in others)])
    rounding = (0.0 if fit.basis.extended else 4 * EPSILON * fit.basis.condition) + 1e-10
    floor = np.where(np.arange(len(directions)) < len(span), 0.0, min(rounding, 1e-3))
    return max(decompose(directions.T, floor=floor).rank, 1)

"""Means and cross-products of columns, kept as a square root so that no digits are lost to squaring."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from service.numerics.arrays import Floats, norms
from service.numerics.decomposition import PRINTED_DIGITS, Decomposition, arithmetic_noise, decompose, project
from service.numerics.describe.options import numeric_column
from service.numerics.errors import InputError, listed, quoted
from service.numerics.formula.syntax import Name
from service.numerics.formula.terms import Formula
from service.numerics.limits import check_size
from service.numerics.models.frame import frame_of
from service.numerics.models.reduction import reduce_rows
from service.numerics.models.sample import LOSING_WEIGHT_RATIO, Sample, warn_of_lost_rows
from service.numerics.models.spec import DataSpec
from service.numerics.notices import warn


@dataclass(frozen=True)
class Root:
    """matrix.T @ matrix holds weighted sums of squares and products. A column that is only rounding is zero."""

    matrix: Floats
    noise: Floats  # see decomposition.py

    @staticmethod
    def of(matrix: Floats, noise: Floats) -> "Root":
        return Root(matrix * (norms(matrix, axis=0) > noise), noise)

    @cached_property
    def lengths(self) -> Floats:
        return norms(self.matrix, axis=0)

    @property
    def divisors(self) -> Floats:
        """The lengths, with NaN for 0."""
        return np.where(self.lengths > 0, self.lengths, np.nan)

    def standardized(self) -> "Root":
        return Root(self.matrix / self.divisors, self.noise / self.divisors)

    def take(self, columns: Sequence[int] | slice) -> "Root":
        return Root(self.matrix[:, columns], self.noise[columns])

    def decomposed(self) -> Decomposition:
        return decompose(self.matrix, self.noise, PRINTED_DIGITS * self.lengths)

    def regress_on(self, predictors: "Root") -> tuple[Decomposition, Floats, "Root"]:
        """The predictors' decomposition, a column of coefficients for each column, and the root of the residuals."""
        parts = predictors.decomposed()
        effects, remainder = project(parts.directions, self.matrix)
        coefficients = parts.inverse @ effects
        return parts, coefficients, Root.of(remainder, self.noise + predictors.noise @ np.abs(coefficients))


@dataclass(frozen=True)
class Moments:
    sample: Sample  # the rows that have every value
    names: Sequence[str]
    total_weight: float
    means: Floats
    uncorrected: Root  # about zero
    corrected: Root  # about the means
    adjusted: Root  # about the regression on the `partial` columns
    df: int  # of `adjusted`


def moments_of(
    sample: Sample, spec: DataSpec, names: Sequence[str], option: str, partial: Sequence[str] = ()
) -> Moments:
    """One pass over the rows, as for a linear model. Text among the `partial` columns is a factor."""
    check_size("grid_size", len(names) * (len(names) - 1) / 2, "pairs of columns", f"Name fewer in `{option}`.")
    table = sample.table
    for name in names:
        if name in spec.factors:
            message = f"`{option}` needs numbers here, but {quoted(name)} is a factor. Take it out of one or the other."
            raise InputError("invalid_request", message, option=option, column=name)
        table = table.with_column(name, numeric_column(sample.table, name, option))
    formula = Formula(Name(names[-1]), True, tuple((Name(name),) for name in (*partial, *names[:-1])))
    frame = frame_of(formula, replace(sample, table=table), spec)
    reduction = reduce_rows(frame)
    if frame.sample.weight_ratio > LOSING_WEIGHT_RATIO:
        warn_of_lost_rows()

    own, controls = slice(-len(names), None), slice(1, -len(names))
    centred = Root.of(reduction.triangle[1:], reduction.noise)
    parts, _, adjusted = centred.take(own).regress_on(centred.take(controls))
    terms = [term for term in frame.design.terms[: len(partial)] for _ in range(term.width)]
    if lost := [term.label for place, term in enumerate(terms) if term.covariates and place not in parts.kept]:
        message = f"These `partial` columns are combinations of earlier ones, to within rounding: {listed(lost)}."
        warn("aliased", f"{message} They are not adjusted for. If they are powers, centre the column first.")
    unshifted = reduction.unshifted
    return Moments(
        sample=frame.sample,
        names=names,
        total_weight=float(unshifted[0, 0] ** 2),
        means=unshifted[0, own] / unshifted[0, 0],
        uncorrected=Root(unshifted[:, own], reduction.noise[own] + arithmetic_noise(unshifted[:, own])),
        corrected=centred.take(own),
        adjusted=adjusted,
        df=reduction.n - 1 - parts.rank,
    )

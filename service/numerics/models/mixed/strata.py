"""Degrees of freedom by counting, with a number for each term: SAS's between-within and containment methods."""

from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Floats, Ints, as_floats
from service.numerics.decomposition import decompose
from service.numerics.errors import InputError, listed
from service.numerics.formula.design import Term
from service.numerics.models.mixed.contrasts import TermColumns
from service.numerics.models.mixed.layout import Layout, per_level
from service.numerics.models.mixed.stacks import rotate
from service.numerics.notices import warn

# The share of a unit column of X that must lie outside the span of Z for it to add to the rank.
_OUTSIDE = 1e-7


@dataclass(frozen=True)
class TermDf:
    """A combination takes the fewest df of the terms in it."""

    values: Floats  # for the constant, and then each term
    columns: TermColumns
    owners: Ints | None = None  # the term of each row that `each` will be asked about, where that is known

    def for_coefficients(self) -> "TermDf":
        """A coefficient has the df of its own term, whatever others it involves."""
        fit = self.columns.fit
        widths = [fit.design.has_intercept_column, *(term.width for term in fit.design.terms)]
        return replace(self, owners=np.repeat(np.arange(len(widths)), widths)[~fit.basis.aliased])

    def each(self, directions: Floats) -> Floats:
        if self.owners is not None:
            return _positive(self.values[self.owners])
        return _positive(np.where(self.columns.involved(directions), self.values, np.inf).min(axis=1))

    def joint(self, directions: Floats) -> float:
        terms = self.columns.leading(directions)
        if not len(terms):
            if len(directions):
                warn("undefined_df", "Rounding hides which terms a test is of, so it has no df. Use satterthwaite.")
            return np.nan
        if not terms.all():  # a hypothesis about the level of the response, and not about differences alone
            return float(self.each(directions).min())
        return float(_positive(self.values[terms]).min())

    def f_scale(self, directions: Floats) -> float:
        return 1.0


def _positive(df: Floats) -> Floats:
    if (df <= 0).any():
        warn("undefined_df", "This `df_method` leaves a term no df, so its tests are undefined. Use satterthwaite.")
    return np.where(df > 0, df, np.nan)


def _constant_within(layout: Layout, groups: Ints) -> set[str]:
    """The fixed variables that have one value in each group."""
    frame = layout.ordinary.frame
    first, values = per_level(groups, np.arange(len(groups)))[groups], frame.values_at(frame.sample.used)
    return {label for label, column in values.items() if np.allclose(column[first], column, 0, 1e-12 * np.ptp(column))}


def warn_of_excess_df(layout: Layout, df: Floats, method: str) -> None:
    """Both methods can count rows as replicates of a term that varies only between groups."""
    labels = [grouping.label for grouping in layout.groupings] + ([layout.visits.spec.subject] if layout.visits else [])
    for label, groups in zip(labels, layout.partitions, strict=True):
        steady, count = _constant_within(layout, groups), int(groups.max()) + 1
        terms = list(zip(layout.ordinary.design.terms, df[1:], strict=True))
        if hiding := [term.label for term, own in terms if _hides_contrast(term, steady) and own > count - 2]:
            message = f"{listed(hiding)} holds a contrast between the {count} levels of {label}, and {method} gives it"
            warn("excess_df", f"{message} too many df. Put that part in the formula as a term, or use satterthwaite.")
        if excess := [term.label for term, own in terms if term.labels <= steady and own >= count]:
            message = (
                f"{listed(excess)} varies only between the {count} levels of {label}, yet {method} gives it more df"
            )
            warn("excess_df", f"{message} than that, so its tests overstate the evidence. Use satterthwaite.")


def _hides_contrast(term: Term, steady: set[str]) -> bool:
    """As visit:arm does where arm is no term of its own."""
    varying = term.labels - steady
    return bool(varying) and varying < term.labels and varying <= term.in_full


def between_within(layout: Layout, unstructured: bool) -> Floats:
    """Terms that are constant in every subject share the subjects' df. With an unstructured R, all terms do."""
    if not layout.has_subjects:
        message = "between_within needs subjects, and crossed random effects have none. Use satterthwaite."
        raise InputError("invalid_request", message, option="df_method")
    fit = layout.ordinary
    design, steady = fit.design, _constant_within(layout, layout.blocks)
    between = np.array([True, *(term.labels <= steady for term in design.terms)])
    columns = np.repeat(between, [design.has_intercept_column, *(term.width for term in design.terms)])
    basis = fit.basis.in_doubles()
    rank = decompose(basis.parts.triangle[:, columns], basis.noise[columns], basis.floor[columns]).rank
    # In a model such as 0 + visit the constant is spanned by columns that vary within subjects.
    hidden = fit.solution.constant is not None and not design.has_intercept_column
    rank += hidden and not any(t.labels <= steady and t.in_full == t.labels for t in design.terms)
    df_between = min(layout.block_count - rank, fit.df_residual)
    return as_floats(np.where(between | unstructured, df_between, fit.df_residual - df_between))


def containment(layout: Layout) -> Floats:
    """A term takes the least that a random effect which names it adds to the rank of [X Z], or else what is left."""
    fit = layout.ordinary
    effects: list[tuple[frozenset[str], frozenset[str], int]] = []
    rank, count = fit.basis.rank, 0
    for grouping in layout.groupings:
        design = grouping.design
        for term in [Term(())] * design.has_intercept_column + list(design.terms):
            count += term.width
            _, rest, rank_of_z = rotate(layout, count)
            before, rank = rank, rank_of_z + int((np.linalg.svd(rest[:, :-1], compute_uv=False) > _OUTSIDE).sum())
            effects.append((term.covariates, term.factors | grouping.term.group_labels, rank - before))

    def df_of(term: Term) -> int:
        containing = (
            df for covariates, factors, df in effects if covariates == term.covariates and factors >= term.factors
        )
        return min(containing, default=fit.n - rank)

    return as_floats([df_of(term) for term in (Term(()), *fit.design.terms)])

"""A summary of some rows, and the merging of several into that of all their rows."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace

import numpy as np
from scipy.linalg.lapack import dtpqrt

from service.numerics.arrays import Floats, as_floats, norms
from service.numerics.decomposition import arithmetic_noise
from service.numerics.errors import InputError, quoted
from service.numerics.formula.design import Design
from service.numerics.formula.factors import FactorSpec
from service.numerics.formula.syntax import Node, column_names
from service.numerics.formula.terms import Formula
from service.numerics.limits import check_time
from service.numerics.models.input_units import Reader, Units, merge_units
from service.numerics.models.reduction import Reduction
from service.numerics.models.sample import DerivedColumn, RowCounts
from service.numerics.table import Column

# By the labels of some factors: a count for each combination of their levels' positions that occurs.
Tables = Mapping[tuple[str, ...], Counter[tuple[int, ...]]]


@dataclass(frozen=True)
class SourceColumn:
    """A column that the design is computed from. Only that of a covariate has a mean."""

    kind: str
    n: int  # observations that have a value
    mean: float | None = None
    sum_sq: float | None = None  # about the mean


@dataclass(frozen=True)
class Summary:
    formula: Formula
    derived: tuple[DerivedColumn, ...]
    weights: Node | None
    factors: Mapping[str, FactorSpec]  # by a variable's label
    reduction: Reduction  # with a column for every declared level
    rows: RowCounts
    tables: Tables
    sources: Mapping[str, SourceColumn]
    parts: tuple[str, ...] = ()  # a fingerprint for each summary that went into this one
    units: Units = field(default_factory=dict)

    @property
    def readers(self) -> list[Reader]:
        nodes = [self.formula.response, *self.formula.variables, *self.formula.offsets, self.weights]
        return [(node, self.derived) for node in nodes if node is not None]


def factor_sets(design: Design) -> tuple[list[tuple[str, ...]], tuple[str, ...]]:
    """The factors of each term, and all the factors."""
    every = tuple(label for label, variable in design.variables.items() if variable.factor)
    of_terms = (tuple(label for label in every if label in term.factors) for term in design.terms if term.factors)
    return list(dict.fromkeys(of_terms)), every


def column_of_levels(levels: Sequence[str]) -> Column:
    return Column("text", np.arange(float(len(levels))), tuple(levels), ordered=True)


def names_behind(nodes: Iterable[Node], steps: Sequence[DerivedColumn]) -> set[str]:
    """The columns in these expressions, and those that they are derived from."""
    names = {name for node in nodes for name in column_names(node)}
    while more := {name for step in steps if step.name in names for name in column_names(step.expression)} - names:
        check_time()
        names |= more
    return names


def merge(summaries: Sequence[Summary]) -> Summary:
    """They are taken in the order of their fingerprints, so the order in which they came changes no bit."""
    first = summaries[0]
    ordered = sorted(summaries, key=lambda summary: summary.parts)
    if len(ordered) == 1:
        return first
    tables = {}
    for key in first.tables:
        if all(key in summary.tables for summary in ordered):
            tables[key] = Counter[tuple[int, ...]]()
            for summary in ordered:
                tables[key].update(summary.tables[key])
    return replace(
        ordered[0],
        reduction=merge_reductions([summary.reduction for summary in ordered]),
        rows=add_counts(summary.rows for summary in ordered),
        tables=tables,
        sources={name: _merge_columns(name, [s.sources[name] for s in ordered]) for name in first.sources},
        parts=tuple(sorted(part for summary in ordered for part in summary.parts)),
        units=merge_units([summary.units for summary in ordered], first.readers),
    )


def add_counts(counts: Iterable[RowCounts]) -> RowCounts:
    return RowCounts(*map(sum, zip(*map(astuple, counts), strict=True)))


def merge_reductions(parts: Sequence[Reduction]) -> Reduction:
    """The triangle of the stacked triangles, about the mean of all the rows.

    Only differences between shifts enter it, so a distant origin costs no digits.
    """
    origin = parts[0].shifts
    roots = np.array([part.triangle[0, 0] for part in parts])
    shares = (roots / roots.max()) ** 2
    means = np.array([part.shifts - origin + part.triangle[0] / part.triangle[0, 0] for part in parts])
    shifts = origin + shares @ means / shares.sum()
    shifts[0] = 0
    triangle = np.zeros((len(shifts), len(shifts)), order="F")
    for part in parts:
        check_time()
        triangle = _with_rows(triangle, part.triangle + part.triangle[:, :1] * (part.shifts - shifts))
    rounded = as_floats(np.any([part.rounded for part in parts], axis=0))
    n, sum_log_weights = sum(part.n for part in parts), sum(part.sum_log_weights for part in parts)
    merged = Reduction(parts[0].design, triangle_of(triangle), shifts, rounded, n, sum_log_weights)
    return merged.inheriting(norms(np.array([part.magnified_rounding for part in parts]), axis=0))


def triangle_of(matrix: Floats) -> Floats:
    """R of a matrix, with a row of zeros for each dependent column.

    Such a row would otherwise lie along the column's rounding errors, which may single out one row of the data.
    """
    triangle = _with_rows(np.zeros((matrix.shape[1], matrix.shape[1]), order="F"), matrix)
    for index, noise in enumerate(arithmetic_noise(triangle)):
        if abs(triangle[index, index]) <= noise and triangle[index].any():
            check_time()
            rest = slice(index + 1, None)
            if triangle[index, rest].any():
                triangle[rest, rest] = _with_rows(triangle[rest, rest], triangle[index : index + 1, rest])
            triangle[index] = 0
    return np.asarray(triangle * np.where(np.diag(triangle) < 0, -1.0, 1.0)[:, None] + 0.0)


def _with_rows(triangle: Floats, rows: Floats) -> Floats:
    return np.asarray(dtpqrt(0, min(len(triangle), 16), triangle, rows)[0])


def _merge_columns(name: str, parts: Sequence[SourceColumn]) -> SourceColumn:
    """As Chan, Golub and LeVeque (1983) pool variances."""
    parts = [part for part in parts if part.n] or parts[:1]
    if len({(part.kind, part.mean is None) for part in parts}) > 1:
        if any(part.mean is not None for part in parts):
            message = f"{quoted(name)} is not the same kind of column in every part. Send it in one form."
            raise InputError("invalid_data", message, column=name)
        parts = [replace(part, kind="text") for part in parts]
    n, origin = sum(part.n for part in parts), parts[0].mean
    if origin is None:
        return SourceColumn(parts[0].kind, n)
    counts, means, sums = np.array([(part.n, part.mean, part.sum_sq) for part in parts], dtype=float).T
    step = counts @ (means - origin) / n
    with np.errstate(over="ignore"):
        sum_sq = sums.sum() + counts @ (means - origin - step) ** 2
    return SourceColumn(parts[0].kind, n, float(origin + step), float(sum_sq))

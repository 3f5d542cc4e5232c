"""The one pass over the rows: the triangular factor R of the weighted [1 X y]."""

from dataclasses import replace

import numpy as np
from scipy.linalg.lapack import dtpqrt

from service.numerics.arrays import EPSILON, Bools, Floats, Ints, Reals, as_floats, norm, norms
from service.numerics.decomposition import PRINTED_DIGITS, noise_share
from service.numerics.errors import InputError
from service.numerics.formula.conditioning import is_calculated, magnification, printing_errors, term_magnification
from service.numerics.formula.design import Design, Term
from service.numerics.formula.exact import extended_value, extended_values, is_exact
from service.numerics.formula.syntax import Name
from service.numerics.limits import check_time
from service.numerics.models.frame import Frame
from service.numerics.precision import DIGITS, extend, precise
from service.numerics.read_only import once, read_only

BLOCK_ROWS = 2048
# A value that was calculated in doubles may be off by a few units in its last place.
_DATA_NOISE = 4 * EPSILON
_LARGEST = 1e150
MOST_MAGNIFIED = 1 / EPSILON  # the column is then all rounding


@read_only()
class Reduction:
    """Its columns are a constant, the design's columns but for the intercept, and the response less the offset.

    Each column is shifted by a value near its mean. Rows 1 and below are then the triangle of the centred
    data, with no digits lost to a distant origin; only row 0 knows of the shift.
    """

    design: Design
    triangle: Reals
    shifts: Reals
    rounded: Floats  # 0 for an exact column; 1 for one that holds the rounding of doubles, or more if magnified
    n: int
    sum_log_weights: float
    # A row's rounding is the same in all its copies, and a heavy row's outweighs the others'. Where known (Kish, 1965).
    effective_rows: float | None = None

    @once
    @precise
    def unshifted(self) -> Reals:
        """The triangle of the columns as they are."""
        return np.asarray(self.triangle + self.triangle[:, :1] * self.shifts)

    @property
    def working(self) -> Reals:
        """The triangle that the fit works on: a shift is harmless only where an intercept absorbs it."""
        return self.triangle if self.design.has_intercept_column else self.unshifted

    @property
    def design_columns(self) -> slice:
        return slice(0 if self.design.has_intercept_column else 1, -1)

    @once
    def lengths(self) -> Floats:
        return norms(self.unshifted, axis=0)

    @once
    def working_lengths(self) -> Floats:
        return norms(self.working, axis=0)

    @once
    def spreads(self) -> Floats:
        """The lengths of the centred columns."""
        return norms(self.triangle[1:], axis=0)

    @once
    def data_noise(self) -> Floats:
        """For each column, the length of the rounding error that its values may have brought."""
        return _DATA_NOISE * self.rounded * self.lengths

    @property
    def noise(self) -> Floats:
        return self.data_noise + self.working_lengths * noise_share(self.triangle)

    @property
    def magnified_rounding(self) -> Floats:
        """For each column, `rounded` times its length where that is more than doubles bring; or else 0."""
        return np.where(self.rounded > 1, self.rounded * self.lengths, 0.0)

    def inheriting(self, rounding: Floats) -> "Reduction":
        """With the `magnified_rounding` of the columns that these were made from."""
        with np.errstate(over="ignore"):
            times = np.minimum(rounding / np.where(self.lengths, self.lengths, np.inf), MOST_MAGNIFIED)
        return replace(self, rounded=np.where(times > 1, times, self.rounded))

    @once
    def floor(self) -> Floats:
        """For each design column, a remainder that makes it dependent in any case. Products and powers have none."""
        shares = [0.0] * self.design.has_intercept_column
        for term in self.design.terms:
            shares += [PRINTED_DIGITS if is_as_sent(term) or not term.covariates else 0.0] * term.width
        return self.spreads[self.design_columns] * shares


def is_as_sent(term: Term) -> bool:
    return len(term.variables) == 1 and isinstance(term.variables[0].expression, Name)


def reduce_rows(frame: Frame) -> Reduction:
    """Householder QR in doubles, a block of rows at a time."""
    rows = frame.sample.used.nonzero()[0]
    weights = frame.sample.weights * frame.sample.frequency if frame.spec.weights or frame.spec.frequency else None
    spread = rows[:: len(rows) // BLOCK_ROWS + 1]
    with np.errstate(all="ignore"):
        first = _augmented(frame, spread)
        shares = np.full(len(spread), 1 / len(spread)) if weights is None else weights[spread] / weights[spread].sum()
        shifts = shares.dot(first)
        shifts[0] = 0
        triangle = np.zeros((len(shifts), len(shifts)), order="F")
        for start in range(0, len(rows), BLOCK_ROWS):
            check_time()
            index = rows[start : start + BLOCK_ROWS]
            block = first if len(spread) == len(rows) else _augmented(frame, index)
            block -= shifts
            if weights is not None:
                block *= np.sqrt(weights[index])[:, None]
            triangle = dtpqrt(0, min(len(shifts), 8 + len(shifts) // 32), triangle, block, True, True)[0]
        triangle *= np.copysign(1.0, triangle.diagonal())[:, None]
        rounded = as_floats([0] + [1] * (len(shifts) - 1))
        reduction = _reduction(frame, triangle, shifts, rounded)
        _check_magnitudes(frame, reduction.lengths)
    return reduction


@precise
def reduce_rows_extended(frame: Frame, shifts: Floats) -> Reduction:
    """Cross-products and their Cholesky factor, in extended precision."""
    sample, design = frame.sample, frame.design
    columns, response = extended_rows(frame, sample.used)
    constant = extend(np.ones(len(response)))
    data = np.column_stack([constant, columns[:, design.has_intercept_column :], response]) - extend(shifts)
    weights = extend(sample.weights[sample.used]) * extend(sample.frequency[sample.used])
    triangle = extend(np.zeros((len(shifts), len(shifts))))
    for index, column in enumerate(data.T):
        check_time()
        products = (weights * column) @ data[:, index:]
        row = products - triangle[:, index] @ triangle[:, index:]
        if row[0] > products[0].scaleb(20 - DIGITS):
            triangle[index, index:] = row / row[0].sqrt()

    rounded = [0] + [
        not all(
            variable.factor.coding != "polynomial" if variable.factor else is_exact(variable.expression, sample.table)
            for variable in term.variables
        )
        for term in design.terms
        for _ in range(term.width)
    ]
    rounded.append(not all(is_exact(node, sample.table) for node in (frame.response_expression, *design.offsets)))
    return magnified(_reduction(frame, triangle, extend(shifts), np.maximum(rounded, rounded_totals(frame))), frame)


def rounded_totals(frame: Frame) -> Floats:
    """For each column of a Reduction, the error of any printed total in it, as a multiple of that of doubles."""
    terms = frame.design.terms
    errors = printing_errors(terms, frame.sample.table, frame.sample.used)
    return as_floats([0.0, *np.repeat(errors, [term.width for term in terms]), 0.0])


def magnified(reduction: Reduction, frame: Frame) -> Reduction:
    """With each column's rounding as its calculation magnifies it."""
    table, used, design = frame.sample.table, frame.sample.used, frame.design
    nodes = [frame.response_expression] + [
        v.expression for term in design.terms for v in term.variables if not v.factor
    ]
    if not design.offsets and not any(is_calculated(node, table) for node in nodes):
        return reduction
    of_terms = [term_magnification(term, table, used) for term in design.terms]
    of_response = magnification(frame.response_expression, table, used, design.offsets)
    return replace(reduction, rounded=reduction.rounded * np.concatenate([[1.0], *of_terms, of_response]))


@precise
def extended_rows(frame: Frame, rows: Ints | Bools) -> tuple[Reals, Reals]:
    """These rows of the design matrix, and of the response less the offset."""
    table = frame.sample.table
    values = extended_values(frame.design, frame.values, table)
    chosen = {label: column[rows] for label, column in values.items()}
    return frame.design.matrix(chosen, len(table.rows[rows]), extended=True), extended_response(frame)[rows]


@precise
def extended_response(frame: Frame) -> Reals:
    """Less the offset."""
    offset = sum(extended_value(node, frame.sample.table) for node in frame.design.offsets)
    return np.asarray(extended_value(frame.response_expression, frame.sample.table) - offset)


def _augmented(frame: Frame, rows: Ints) -> Floats:
    design, first, last = frame.design, rows.item(0), rows.item(-1)
    design.check_cells(len(rows))
    block = np.empty((len(rows), design.width + 2 - design.has_intercept_column), order="F")
    index = slice(first, last + 1) if last - first < len(rows) else rows
    block[:, 0] = 1
    design.write_terms(block[:, -1 - design.width : -1], frame.values_at(index))
    block[:, -1] = frame.response[index] - frame.offset[index]
    return block


def _reduction(frame: Frame, triangle: Reals, shifts: Reals, rounded: Floats) -> Reduction:
    sample = frame.sample
    if not (frame.spec.weights or frame.spec.frequency):
        return Reduction(frame.design, triangle, shifts, rounded, sample.n, 0.0)
    weights, frequency = sample.weights[sample.used], sample.frequency[sample.used]
    sum_log_weights = float(frequency @ np.log(weights)) if frame.spec.weights else 0.0
    effective_rows = float(weights @ frequency / norm(weights * frequency)) ** 2
    return Reduction(frame.design, triangle, shifts, rounded, sample.n, sum_log_weights, effective_rows)


def _check_magnitudes(frame: Frame, lengths: Floats) -> None:
    for index, length in enumerate(lengths.tolist()):
        if length != 0 and not 1 / _LARGEST < length < _LARGEST:
            columns = frame.design.names[frame.design.has_intercept_column :]
            name = ["The weights", *columns, str(frame.formula.response)][index]
            message = f"{name}: the values are too large or too small to square in doubles. Change their units."
            raise InputError("invalid_data", message, column=name)

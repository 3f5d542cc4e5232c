"""The rounding that a variable inherits from the data that it is made from.

Unless the fit allows for it, it passes for a column of its own, for a residual, or for reliable digits. So does the
last digit of a total that was rounded for printing, in any product or function of that total.
"""

from collections.abc import Sequence

import numpy as np

from service.numerics.arrays import EPSILON, Bools, Floats, as_floats, norm, norms
from service.numerics.decomposition import PRINTED_DIGITS, arithmetic_noise, decompose
from service.numerics.formula.design import Term
from service.numerics.formula.evaluate import evaluate
from service.numerics.formula.rounding import rounding_errors
from service.numerics.formula.syntax import Call, Name, Node, column_names
from service.numerics.notices import collect
from service.numerics.precision import are_short
from service.numerics.table import Table

# Rounding that grows less than this is within what the arithmetic is allowed.
MAGNIFIED = 16.0
# The rows of one level may hold this much more than their share of a total's rounding.
_UNEVEN = 4.0


def printing_errors(terms: Sequence[Term], table: Table, used: Bools) -> list[float]:
    """For each term, the error of any rounded total among its data, as a multiple of its error in doubles; or 0."""
    covariates = [[variable.expression for variable in term.variables if not variable.factor] for term in terms]
    # Whoever writes I(end - start) means the small difference, however well start explains end.
    sources = [[names[0] for names in map(column_names, nodes) if len(names) == 1] for nodes in covariates]
    errors = _rounded_totals([name for names in sources for name in names], table, used)
    return [max((errors.get(name, 0.0) for name in names), default=0.0) for names in sources]


def _rounded_totals(names: Sequence[str], table: Table, used: Bools) -> dict[str, float]:
    columns = {name: table.column(name) for name in names if name in table.readers}
    numbers = {name: column.values[used] for name, column in columns.items() if column.kind == "number"}
    numbers = {name: values for name, values in numbers.items() if np.isfinite(norms(values, axis=0))}
    if len(numbers) < 2:
        return {}
    data = np.column_stack(list(numbers.values()))
    shifted = data - data[0]  # a mean far from zero would bring rounding of its own
    centred = as_floats(np.linalg.qr(shifted - shifted.mean(axis=0), mode="r"))
    known = as_floats([norm(rounding_errors(Name(name), table)[used]) for name in numbers])
    parts = decompose(centred, known + arithmetic_noise(centred), PRINTED_DIGITS * norms(centred, axis=0))
    if parts.rank == len(numbers):
        return {}
    remainders = norms(centred - parts.directions.T @ parts.triangle, axis=0)
    last_places = EPSILON * norms(data, axis=0)
    errors = np.where((remainders > last_places) & (remainders <= parts.tolerance), _UNEVEN * remainders, 0.0)
    if not are_short(data):  # end - start, worked out in doubles, fits them exactly but not their decimals
        errors = np.maximum(errors, known @ np.abs(parts.inverse @ parts.triangle))
    errors[parts.kept] = 0
    units = np.maximum(last_places, known)
    return {name: errors[index] / units[index] for index, name in enumerate(numbers) if errors[index]}


def term_magnification(term: Term, table: Table, used: Bools) -> Floats:
    """For each column of a term, the greatest among the columns that it is the product of."""
    found = np.ones(1)
    for variable in term.variables:
        own = np.ones(1) if variable.factor else magnification(variable.expression, table, used)
        found = np.maximum.outer(np.broadcast_to(own, term.coding(variable).shape[1]), found).ravel()
    return found


def is_calculated(node: Node, table: Table) -> bool:
    """By the formula, or in `derive`."""
    return isinstance(node, Call) or evaluate(node, table).rounding is not None


def magnification(node: Node, table: Table, used: Bools, less: Sequence[Node] = ()) -> Floats:
    """Each column's rounding error in units of its own last place, at least 1. Offsets may be taken off it."""
    if not (less or is_calculated(node, table)):
        return np.ones(1)
    with collect():
        values = evaluate(node, table).values - sum(evaluate(offset, table).values for offset in less)
    errors = as_floats(sum(rounding_errors(part, table) for part in (node, *less)))
    lengths = norms(values[used], axis=0)
    return np.maximum(np.ravel(norms(errors[used], axis=0) / np.where(lengths, lengths, np.inf)) / EPSILON, 1.0)

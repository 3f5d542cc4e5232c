"""Variables in extended precision, for fits that doubles would spoil.

Sums, products, quotients and whole powers are redone from the decimals that the caller wrote.
Any other function keeps its value in doubles.
"""

import operator

import numpy as np

from service.numerics.arrays import Reals
from service.numerics.formula.conditioning import MAGNIFIED, magnification
from service.numerics.formula.design import Design, Values
from service.numerics.formula.evaluate import evaluate
from service.numerics.formula.syntax import Call, Constant, Node
from service.numerics.precision import are_short, extend, precise
from service.numerics.table import Table

_OPERATORS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}


@precise
def extended_value(node: Node, table: Table) -> Reals:
    match node:
        case Call("(" | "I", (inside,)):
            return extended_value(inside, table)
        case Call("-", (inside,)):
            return np.asarray(-extended_value(inside, table))
        case Call(symbol, (left, right)) if symbol in _OPERATORS:
            result: Reals = _OPERATORS[symbol](extended_value(left, table), extended_value(right, table))
            return result
        case Call("^", (inside, exponent)) if power := _whole_power(exponent):
            return np.asarray(extended_value(inside, table) ** power)
    values = evaluate(node, table).values
    if base := _base_of_raw_powers(node):
        powers = np.arange(1, (values.shape[1] if values.ndim == 2 else 1) + 1, dtype=object)
        return np.asarray(extended_value(base, table)[:, None] ** powers).reshape(values.shape)
    return extend(values)


def is_exact(node: Node, table: Table) -> bool:
    """Whether `extended_value` is free of the rounding of doubles."""
    match node:
        case Call(symbol, parts) if symbol in ("(", "I", "-") or (symbol in _OPERATORS and len(parts) == 2):
            return all(is_exact(part, table) for part in parts)
        case Call("^", (inside, exponent)) if _whole_power(exponent):
            return is_exact(inside, table)
    if base := _base_of_raw_powers(node):
        return is_exact(base, table)
    # What is left of 1e12 + 0.3 less 1e12 is short, but it is not 0.3.
    column = evaluate(node, table)
    return are_short(column.values) and magnification(node, table, ~column.missing).max() < MAGNIFIED


def _whole_power(exponent: Node) -> int:
    """Zero for any other."""
    match exponent:
        case Call("(" | "-" as symbol, (inside,)):
            return _whole_power(inside) * (-1 if symbol == "-" else 1)
        case Constant(float(power)) if power in range(100):
            return int(power)
    return 0


def _base_of_raw_powers(node: Node) -> Node | None:
    """x in a bound poly(x, 3, raw = TRUE)."""
    if isinstance(node, Call) and node.function == "poly" and dict(node.keywords).get("raw") == Constant(True):
        return node.arguments[0]
    return None


def extended_values(design: Design, values: Values, table: Table) -> Values:
    """`values`, with those of the covariates redone."""
    covariates = (variable for variable in design.variables.values() if not variable.factor)
    return {**values, **{variable.label: extended_value(variable.expression, table) for variable in covariates}}

"""Equations in the coefficients' names, such as `arm[B] - arm[C] = 2`, as rows of a hypothesis."""

import itertools
import re
from collections.abc import Sequence

import numpy as np

from service.numerics.arrays import Floats
from service.numerics.decomposition import ARITHMETIC_NOISE
from service.numerics.errors import InputError, quoted, suggestion
from service.numerics.formula.evaluate import as_numbers, compute
from service.numerics.formula.parser import parse, shallow
from service.numerics.formula.syntax import Call, Constant, Name, Node, column_names, walk
from service.numerics.table import Table

_UNKNOWN_NAME = re.compile(r"[^\W\d][\w.]*(?:\[[^\]]*\])?(?::[^\W\d][\w.]*(?:\[[^\]]*\])?)*")


def parse_equation(text: str, names: Sequence[str], option: str) -> list[tuple[Floats, float]]:
    """A row of weights and its right side for each `=`. An expression alone is set to zero."""
    # Whatever looks like a coefficient is read whole, so that an error can name it.
    lookalikes = [name for name in _UNKNOWN_NAME.findall(text[:10_000]) if "[" in name or ":" in name]
    tree = shallow(parse(text, option, "=", [*names, *lookalikes]))
    sides: list[Node] = []
    while isinstance(tree, Call) and tree.function in ("=", "=="):
        tree, right = tree.arguments
        sides.insert(0, right)
    with np.errstate(all="ignore"):
        forms = [_linear_form(side, names) for side in (tree, *(sides or [Constant(0.0)]))]
        differences = [_sum(left, -right) for left, right in itertools.pairwise(forms)]
    if not np.isfinite(differences).all() or not all(difference[:-1].any() for difference in differences):
        message = f"{quoted(text)} says nothing about the coefficients, or is not finite. Write it as, say, x = 0."
        raise InputError("invalid_request", message, option=option)
    return [(difference[:-1], 0.0 - difference[-1]) for difference in differences]


def describe_row(weights: Floats, names: Sequence[str]) -> str:
    parts = []
    for index in np.flatnonzero(weights).tolist():
        size = "" if abs(weights[index]) == 1 else f"{abs(weights[index]):.7g} * "
        parts.append(f"{'-' if weights[index] < 0 else '+'} {size}{names[index]}")
    return " ".join(parts).removeprefix("+ ") or "0"


def _sum(left: Floats, right: Floats) -> Floats:
    """Weights that cancel leave zero, and not their rounding."""
    total = left + right
    total[:-1][np.abs(total[:-1]) < ARITHMETIC_NOISE * np.abs(left[:-1])] = 0
    return total


def _linear_form(node: Node, names: Sequence[str]) -> Floats:
    """A weight for each coefficient, and then a constant."""
    form = np.zeros(len(names) + 1)
    if not column_names(node):
        nothing = Table.of({}, 1)
        form[-1] = as_numbers(compute(node, nothing).check(nothing.rows), node)[0]
        return form
    for part in walk(node):
        if isinstance(part, Name) and part.name not in names:
            message = (
                f"the model has no coefficient {quoted(part.name)}. {suggestion(part.name, names, 'coefficients')}"
            )
            raise part.place.error(message, "invalid_request")
    match node:
        case Name(name):
            form[list(names).index(name)] = 1
            return form
        case Call("(" | "+" | "-" as symbol, (inside,)):
            return _linear_form(inside, names) * (-1 if symbol == "-" else 1)
        case Call("+" | "-" as symbol, (left, right)):
            return _sum(_linear_form(left, names), _linear_form(right, names) * (-1 if symbol == "-" else 1))
        case Call("*", (left, right)) if not column_names(left):
            return np.asarray(_linear_form(left, names)[-1] * _linear_form(right, names))
        case Call("*" | "/" as symbol, (left, right)) if not column_names(right):
            multiplier = _linear_form(right, names)[-1]
            return np.asarray(_linear_form(left, names) * (multiplier if symbol == "*" else 1 / multiplier))
    message = f"an equation must be linear in the coefficients. {suggestion(str(node), names, 'coefficients')}"
    raise node.place.error(message, "invalid_request")

"""The derivative of an expression by one column, by the chain rule.

Arithmetic and the elementary functions are exact. Any other function alone is differenced, over a step that shrinks
until the result settles. It is a power of two, so that even far from the origin the arguments hold no rounding.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import EPSILON, Bools, Floats, Reals, as_floats
from service.numerics.errors import InputError
from service.numerics.formula.evaluate import evaluate
from service.numerics.formula.exact import extended_value
from service.numerics.formula.functions import FUNCTIONS
from service.numerics.formula.functions.registry import name_in_table
from service.numerics.formula.parser import parse_expression
from service.numerics.formula.syntax import Call, Name, Node, column_names
from service.numerics.notices import warn
from service.numerics.precision import extend, precise
from service.numerics.table import Column, Table

_DERIVATIVES = {
    "sqrt": "0.5 / sqrt(x)",
    "exp": "exp(x)",
    "expm1": "exp(x)",
    "log": "1 / x",
    "log2": "1 / x / log(2)",
    "log10": "1 / x / log(10)",
    "log1p": "1 / (1 + x)",
    "sin": "cos(x)",
    "cos": "-sin(x)",
    "tan": "1 / cos(x)^2",
    "atan": "1 / (1 + x^2)",
}
_RELATIVE_STEP, _SHRINKING, _MOST_STEPS = 2.0**-14, 16, 10
_SETTLED = 1e-8  # the share by which a slope may change when the step is halved


@dataclass(frozen=True)
class Differentiation:
    table: Table
    rates: Mapping[str, Reals]  # the derivatives of the columns that move
    spread: float  # of the column in the data, which sets the steps
    extended: bool
    differenced: set[str]  # gathers the functions that had no exact rule

    def moves(self, node: Node) -> bool:
        return not self.rates.keys().isdisjoint(column_names(node))

    @precise
    def of(self, node: Node) -> Reals:
        if not self.moves(node) or evaluate(node, self.table).kind != "number":
            self.warn_if_at_break(node)
            return self._cast(np.zeros(len(self.table)))
        match node:
            case Name(name):
                return self.rates[name]
            case Call("(" | "I" | "+" | "as.numeric", (inside,)):
                return self.of(inside)
            case Call("-", (inside,)):
                return -self.of(inside)
            case Call("+" | "-" as symbol, (left, right)):
                return np.asarray(self.of(left) + (1 if symbol == "+" else -1) * self.of(right))
            case Call("*", (left, right)):
                return np.asarray(self.of(left) * self._value(right) + self._value(left) * self.of(right))
            case Call("/", (left, right)):
                return np.asarray((self.of(left) - self._value(node) * self.of(right)) / self._value(right))
            case Call("^", (base, power)) if not self.moves(power):
                return self._of_power(node, base, power)
            case Call("ifelse", (test, yes, no)):
                self.warn_if_at_break(test)
                return np.where(evaluate(test, self.table).values == 1, self.of(yes), self.of(no))
            case Call(name, (inside,), ()) if name in _DERIVATIVES:
                argument = Table.of({"x": evaluate(inside, self.table)}, len(self.table))
                outer = evaluate(parse_expression(_DERIVATIVES[name], "slope_of"), argument).values
                return np.asarray(self._cast(outer) * self.of(inside))
        assert isinstance(node, Call)
        self.differenced.add(node.function)
        parts = [self._through(node, argument) for argument in dict.fromkeys(node.children) if self.moves(argument)]
        return sum(parts[1:], parts[0])

    def _of_power(self, node: Node, base: Node, power: Node) -> Reals:
        values, powers, rate = self._value(base), self._value(power), self.of(base)
        at_zero = as_floats(values) == 0
        slopes = powers * self._value(node) / np.where(at_zero, 1, values) * rate
        if not at_zero.any():
            return np.asarray(slopes)
        level = self._cast(np.where(self._levels_off(node), 0.0, np.nan))
        return np.where(at_zero, np.where(as_floats(powers) == 1, rate, level), slopes)

    def _levels_off(self, node: Node) -> Bools:
        """Whether its chords flatten as they shorten: at 0 those of pmax(x, 0)^3 do, and those of (x^2)^0.5 don't."""
        columns = {name: self.table.column(name) for name in column_names(node) if name in self.rates}
        spacings = [2 * np.spacing(np.abs(column.values)) for column in columns.values()]
        shortest, here = np.maximum(_RELATIVE_STEP**2 * self.spread, np.max(spacings, axis=0)), self._value(node)

        def chord(step: Floats) -> Floats:
            table = self.table
            for name, column in columns.items():
                moved = column.values + step * as_floats(self.rates[name])
                table = table.with_column(name, replace(column, values=moved))
            return np.abs((evaluate(node, table).values - as_floats(here)) / step)

        short, long = (np.fmax(chord(step), chord(-step)) for step in (shortest, _SHRINKING**2 * shortest))
        return short <= long / 2

    def warn_if_at_break(self, node: Node) -> None:
        """For a condition or a class, which may change at the very values that are held."""
        if not isinstance(node, Call):
            return
        for argument in filter(self.moves, node.children):
            self.warn_if_at_break(argument)
            column, here = evaluate(argument, self.table), evaluate(node, self.table)
            if column.kind != "number" or here.kind == "number":
                continue
            nudge = 4 * np.spacing(np.abs(column.values))
            beside = (self._with(node, argument, column.values + side * nudge).texts() for side in (-1, 1))
            if any(texts != here.texts() for texts in beside):
                message = f"{node} changes at the held values, so the slope on the other side may differ."
                warn("slope_at_break", f"{message} The slope given is that of the side to which they belong.")

    def _through(self, call: Call, argument: Node) -> Reals:
        """The part of a function's derivative that comes through one argument. NaN at a corner or a jump."""
        centre, rate = evaluate(argument, self.table).values, self.of(argument)
        scale = np.abs(as_floats(rate)) * self.spread
        if FUNCTIONS[name_in_table(call)].domain:
            scale = np.where(centre == 0, scale, np.minimum(scale, np.abs(centre)))
        step = np.ldexp(_RELATIVE_STEP, np.frexp(scale)[1])
        found, pending = np.where(scale == 0, 0.0, np.nan), scale != 0
        for attempt in range(_MOST_STEPS):
            step = np.maximum(step, 2 * np.spacing(np.abs(centre)))
            values = [self._with(call, argument, centre + k * step).values.T for k in (0, -2, -1, -0.5, 0.5, 1, 2)]
            slopes, settled, blurred = _five_point(np.array(values), step)
            pending &= ~blurred | (attempt == 0)  # in the blur of rounding, a corner would pass for smooth
            found = np.where(pending & settled, slopes, found)
            pending &= ~settled
            if not pending.any():
                break
            step = step / _SHRINKING
        return np.asarray(self._cast(found) * rate).T

    def _with(self, call: Call, argument: Node, values: Floats) -> Column:
        """The call's result with other values in place of one argument's."""
        moved, column = Name(""), Column("number", values)
        varied = replace(
            call,
            arguments=tuple(moved if part == argument else part for part in call.arguments),
            keywords=tuple((name, moved if part == argument else part) for name, part in call.keywords),
        )
        is_date = evaluate(argument, self.table).is_date
        return evaluate(varied, self.table.with_column("", replace(column, is_date=is_date)))

    def _value(self, node: Node) -> Reals:
        return extended_value(node, self.table) if self.extended else evaluate(node, self.table).values

    def _cast(self, values: Floats) -> Reals:
        return extend(values) if self.extended else values


def _five_point(values: Floats, step: Floats) -> tuple[Floats, Bools, Bools]:
    """From values at 0, -2, -1, -1/2, 1/2, 1 and 2 steps: the slopes, where they hold, and where they blur."""

    def greatest(by_column: Floats) -> Floats:
        return np.asarray(np.atleast_2d(np.abs(by_column)).max(axis=0))

    far_below, below, near_below, near_above, above, far_above = changes = values[1:] - values[0]
    rise = (8 * (above - below) - (far_above - far_below)) / 12
    finer_rise = (8 * (near_above - near_below) - (above - below)) / 6
    change, noise = greatest(np.abs(changes).max(axis=0)), 100 * EPSILON * greatest(values[0])
    # A fourth difference as large as the first shows a corner.
    smooth = greatest(far_below + far_above - 4 * (below + above)) <= change / 100 + noise
    settled = smooth & (greatest(rise - finer_rise) <= _SETTLED * change + noise)
    return rise / step, settled, (change > 0) & (noise > 1e-4 * change)


def require_slope(node: Node, derivative: Reals) -> Reals:
    if not np.isfinite(as_floats(derivative)).all():
        message = f"{node} has a corner, a jump or no finite slope at the held values. Choose others with `at`."
        raise InputError("invalid_request", message, option="at")
    return derivative

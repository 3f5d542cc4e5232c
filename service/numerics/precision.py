"""Extended precision: numpy arrays of Decimal objects, on which `+ - * / @` and `sqrt` work as on doubles."""

import decimal
from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np

from service.numerics.arrays import Floats, Reals, as_floats

P = ParamSpec("P")
T = TypeVar("T")

DIGITS = 100
# Cross-products square the error, so what is computed from them keeps under half of the digits.
ROUNDING = 1e-40
_CONTEXT = decimal.Context(prec=DIGITS, traps=[])


def precise(function: Callable[P, T]) -> Callable[P, T]:
    """Run a function that may meet Decimal arrays with enough digits, and with NaN in place of exceptions."""

    @wraps(function)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        if (before := decimal.getcontext()) is _CONTEXT:
            return function(*args, **kwargs)
        decimal.setcontext(_CONTEXT)
        try:
            return function(*args, **kwargs)
        finally:
            decimal.setcontext(before)

    return wrapper


def is_extended(values: Reals) -> bool:
    return values.dtype.hasobject


def extend(values: Any) -> Reals:
    """Each double as the shortest decimal that reads back as it, which is the number that the caller wrote."""
    if is_extended(np.asarray(values)):
        return np.asarray(values)
    distinct, index = np.unique(as_floats(values), return_inverse=True)
    decimals = np.array([decimal.Decimal(repr(value)) for value in distinct.tolist()], dtype=object)
    return np.asarray(decimals[index], dtype=object).reshape(np.shape(values))


def like(model: Reals, values: Any) -> Reals:
    """`values` in the arithmetic of `model`."""
    return extend(values) if is_extended(model) else as_floats(values)


def are_short(values: Floats) -> bool:
    """Whether all are decimals of at most 15 digits. Longer ones are the rounded results of some calculation."""
    return all(float(f"{value:.15g}") == value for value in np.unique(values[np.isfinite(values)]).tolist())

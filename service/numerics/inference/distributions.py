"""Tail areas and quantiles of t and F. Infinite df give the normal and chi-squared; zero df give NaN."""

from typing import Any, Literal

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, as_floats

Alternative = Literal["two_sided", "greater", "less"]


def extremity(statistics: Floats, alternative: Alternative) -> Floats:
    """How far each statistic lies towards the alternative."""
    return np.abs(statistics) if alternative == "two_sided" else statistics if alternative == "greater" else -statistics


def t_p_values(statistics: Any, df: Any, alternative: Alternative = "two_sided") -> Floats:
    tails = special.stdtr(df, -extremity(as_floats(statistics), alternative))
    return as_floats(2 * tails if alternative == "two_sided" else tails)


def t_critical(tail: Any, df: Any) -> Floats:
    """The value that t exceeds with probability `tail`."""
    return as_floats(-special.stdtrit(df, tail))


def _is_infinite(df: Any) -> bool:
    return bool(df == np.inf if isinstance(df, (float, int)) else np.isinf(df).all())


def f_p_values(statistics: Any, df: Any, df_denominator: Any) -> Floats:
    if _is_infinite(df_denominator):
        return as_floats(special.chdtrc(df, as_floats(statistics) * df))
    return as_floats(special.fdtrc(df, df_denominator, statistics))


def f_critical(tail: Any, df: Any, df_denominator: Any) -> Floats:
    """The value that F exceeds with probability `tail`."""
    if _is_infinite(df_denominator):
        return as_floats(special.chdtri(df, tail) / df)
    return as_floats(1 / special.fdtri(df_denominator, df, tail))

"""Bounds on the work of one request. REGRESSD_MAX_ROWS sets `rows`, and so on."""

import os
import time
from contextvars import ContextVar
from dataclasses import dataclass, fields

from service.numerics.errors import InputError


@dataclass(frozen=True)
class Limits:
    body_bytes: int = 256 * 2**20
    rows: int = 5_000_000
    design_columns: int = 2_000
    matrix_cells: int = 200_000_000
    formula_length: int = 50_000
    formula_depth: int = 60
    grid_size: int = 100_000
    subsets: int = 100_000
    seconds: int = 60
    memory_bytes: int = 8 * 2**30
    buffered_bytes: int = 2**30
    connections: int = 1_000
    transfer_seconds: int = 300
    queue_seconds: int = 300


def variable_for(limit: str) -> str:
    return f"REGRESSD_MAX_{limit.upper()}"


def _from_environment() -> Limits:
    settings = {}
    for limit in fields(Limits):
        text = os.environ.get(variable_for(limit.name), str(limit.default))
        if not text.isdecimal() or int(text) == 0:
            raise SystemExit(f"{variable_for(limit.name)} must be a positive whole number, not {text!r}.")
        settings[limit.name] = int(text)
    return Limits(**settings)


LIMITS = _from_environment()
_SEND_LESS = "Send fewer rows or a smaller model."
_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))


def check_size(limit: str, size: float, what: str, remedy: str) -> None:
    """Refuse work of a foreseen size before it is begun."""
    most = getattr(LIMITS, limit)
    if size > most:
        count = f"{size:,.0f}" if size < 1e15 else "more than 10^15"
        message = f"The request needs {count} {what}; the limit is {most:,} ({variable_for(limit)}). {remedy}"
        raise InputError("limit_exceeded", message)


class time_limit:
    """For a `with` block."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    def __enter__(self) -> None:
        self._token = _deadline.set(time.monotonic() + self._seconds)

    def __exit__(self, *_: object) -> None:
        _deadline.reset(self._token)


def check_time(remedy: str = _SEND_LESS) -> None:
    """Long loops call this, so that a request past its time ends in an answer."""
    if time.monotonic() > _deadline.get():
        raise out_of_time(remedy)


def out_of_time(remedy: str = _SEND_LESS) -> InputError:
    limit = f"{LIMITS.seconds} s ({variable_for('seconds')})"
    return InputError("limit_exceeded", f"The analysis was stopped at the time limit of {limit}. {remedy}")


def out_of_memory(most: int) -> InputError:
    limit = f"{most:,} bytes ({variable_for('memory_bytes')})"
    return InputError("limit_exceeded", f"The analysis was stopped at the memory limit of {limit}. {_SEND_LESS}")

"""A cheaper frozen dataclass, for the values that every small request builds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def read_only(*, kw_only: bool = False) -> Callable[[type[T]], type[T]]:
    """mypy refuses an assignment to a field. To refuse it at run time too makes building one six times as slow."""
    return dataclass(unsafe_hash=True, kw_only=kw_only)

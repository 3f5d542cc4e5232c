"""A cheaper frozen dataclass and a cheaper cached property, for the values that every small request builds."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def read_only(*, kw_only: bool = False) -> Callable[[type[T]], type[T]]:
    """mypy refuses an assignment to a field. To refuse it at run time too makes building one six times as slow."""
    return dataclass(unsafe_hash=True, kw_only=kw_only)


class once(Generic[T]):
    """A property that is worked out once. Before Python 3.12, functools.cached_property takes a lock to do so."""

    def __init__(self, find: Callable[[Any], T]) -> None:
        self._find, self.__doc__ = find, find.__doc__

    def __get__(self, owner: object, _: object = None) -> T:
        value = self._find(owner)
        setattr(owner, self._find.__name__, value)
        return value

"""What an analysis has to say beside its result: warnings, and facts for `meta`.

Any depth of the code may call `warn` or `record`; the request's `collect()` block gathers them.
An inner block keeps a trial calculation's remarks out of the answer.
"""

from contextvars import ContextVar, Token
from dataclasses import dataclass
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Notice:
    code: str
    message: str


class Notices:
    _token: Token["Notices"]

    def __init__(self) -> None:
        self.warnings: list[Notice] = []
        self.defaults: dict[str, object] = {}
        self.facts: dict[str, object] = {}

    def __enter__(self) -> "Notices":
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


_current: ContextVar[Notices] = ContextVar("notices")


def collect() -> Notices:
    return Notices()


def _gathered() -> Notices:
    """Outside a block, remarks go nowhere."""
    return _current.get(None) or Notices()


def warn(code: str, message: str) -> None:
    warnings = _gathered().warnings
    if Notice(code, message) not in warnings:
        warnings.append(Notice(code, message))


def record(name: str, fact: object) -> None:
    _gathered().facts[name] = fact


def recorded(name: str) -> object:
    return _gathered().facts.get(name)


def or_default(option: str, given: T | None, default: T) -> T:
    """The caller's value, or else a default that depends on other options, which `meta` then reports."""
    if given is not None:
        return given
    _gathered().defaults[option] = default
    return default

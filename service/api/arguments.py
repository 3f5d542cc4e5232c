"""Validated options to a handler's arguments, as its annotations ask for them.

A Table is read from the data. A dataclass takes the options that its fields name, and ignores the rest.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import is_dataclass
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from service.ingest.options import ReadOptions
from service.ingest.read import Layout, read_table
from service.numerics.notices import collect, warn
from service.numerics.table import Table


def arguments_for(handler: Callable[..., Any], options: dict[str, Any]) -> dict[str, Any]:
    """A parameter `table` is the request's `data`; any other Table is the option of that name."""
    arguments: dict[str, Any] = {}
    for name, hint in _hints(handler).items():
        if hint is Table:
            arguments[name] = _table("data" if name == "table" else name, options)
        elif name != "return":
            arguments[name] = _builder(hint)(options)
    return arguments


def _table(option: str, options: dict[str, Any]) -> Table | None:
    if option not in options:
        return None
    if isinstance(given := options[option], Table):
        return given
    codes = options.get("missing", {}).get("codes", ())
    reading = _builder(ReadOptions)(options.get("read", {}))
    if option == "data":
        return read_table(options[option], reading, codes, _builder(Layout)(options))
    # `meta.read` speaks of the main data alone, and so does all of `read` but its rules for values.
    with collect() as notices:
        table = read_table(options[option], reading.for_cells(), codes, Layout(), option)
    for notice in notices.warnings:
        warn(notice.code, f"In `{option}`: {notice.message}")
    return table


@cache
def _hints(annotated: Any) -> dict[str, Any]:
    return {name: _required(hint) for name, hint in get_type_hints(annotated).items()}


def _required(hint: Any) -> Any:
    if isinstance(hint, UnionType):
        return next(option for option in get_args(hint) if option is not NoneType)
    return hint


@cache
def _builder(hint: Any) -> Callable[[Any], Any]:
    """From a validated value to what the annotation asks for."""
    hint = _required(hint)
    if isinstance(hint, type) and is_dataclass(hint):
        return partial(_instance, hint, {name: _builder(inner) for name, inner in _hints(hint).items()})
    if get_origin(hint) is Sequence:
        build = _builder(get_args(hint)[0])
        return lambda value: tuple(map(build, value)) if isinstance(value, list) else value
    if get_origin(hint) is Mapping:
        build = _builder(get_args(hint)[1])
        return lambda value: {key: build(item) for key, item in value.items()} if isinstance(value, dict) else value
    return lambda value: value


def _instance(kind: type, builders: Mapping[str, Callable[[Any], Any]], value: Any) -> Any:
    if not isinstance(value, dict):
        return value
    given = {}
    for name in value:
        if name in builders:
            given[name] = builders[name](value[name])
    return kind(**given)

"""A result as plain dicts, lists and arrays, and as JSON.

A field of None is a part that does not apply, and is left out. NaN is a value that is undefined, and becomes null.
"""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import orjson

from service.numerics.notices import warn

Answer = dict[str, Any]
_PLAIN = frozenset((str, int, bool))
_INF = math.inf


def to_plain(value: Any) -> Any:
    if value is None or type(value) in _PLAIN:
        return value
    if isinstance(value, float):
        if math.isinf(value):
            _warn_of_overflow()
        return float(value)
    if hasattr(value, "__dataclass_fields__"):
        return {
            name: item if (type(item) is float and -_INF < item < _INF) or type(item) in _PLAIN else to_plain(item)
            for name, item in vars(value).items()
            if item is not None
        }
    if type(value) is list:
        return [*map(to_plain, value)]
    if isinstance(value, (str, int)):
        return value
    if isinstance(value, np.ndarray):
        if value.dtype.kind == "f" and np.isinf(value).any():
            _warn_of_overflow()
        return np.ascontiguousarray(value) if value.dtype.kind in "fiub" else to_plain(value.tolist())
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, (dict, Mapping)):
        return {name: item if type(item) in _PLAIN else to_plain(item) for name, item in value.items()}
    return [to_plain(item) for item in value]


def _warn_of_overflow() -> None:
    warn("infinite_value", "A result is infinite, or too large for a double, and is given as null.")


def to_json(answer: Answer) -> bytes:
    return orjson.dumps(answer, option=orjson.OPT_SERIALIZE_NUMPY | orjson.OPT_APPEND_NEWLINE)

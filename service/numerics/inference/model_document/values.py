"""What every part of a saved document is made of: checked arrays of numbers, and a checksum."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from service.numerics.arrays import Floats, Reals, as_floats
from service.numerics.errors import InputError
from service.numerics.models.input_units import Units
from service.numerics.precision import is_extended
from service.numerics.table import NUMBER

Document = Mapping[str, Any]
_LONGEST_DECIMAL = 120


def written_units(units: Units) -> dict[str, Any]:
    """The field `units`, which is absent where there are none."""
    entries = [
        {"column": name, "unit": unit, "certain": certain}
        for name, known in units.items()
        for unit, certain in known.items()
    ]
    return {"units": entries} if entries else {}


def read_units(document: Document, root: str = "model") -> Units:
    entries, units = document.get("units", ()), dict[str, dict[str, bool]]()
    for entry in entries:
        units.setdefault(entry["column"], {})[entry["unit"]] = entry["certain"]
    require(sum(map(len, units.values())) == len(entries), "units", "has one unit of a column twice", root)
    return units


def require(holds: object, field: str, fault: str, root: str = "model") -> None:
    if not holds:
        origin = "the model exactly as /fit" if root == "model" else "the summary exactly as /summarize"
        message = f"`{root}.{field}` {fault}. Send {origin} returned it."
        raise InputError("invalid_request", message, option=f"{root}.{field}")


def checksum(document: Document) -> str:
    """Of the values, so that neither the order of keys nor the spelling of numbers matters."""

    def pieces(value: Any) -> Iterator[bytes]:
        if isinstance(value, Mapping):
            yield b"{"
            for key in sorted(value.keys() - {"checksum"}):
                yield from (*pieces(key), *pieces(value[key]))
            yield b"}"
        elif isinstance(value, list):
            yield b"["
            for item in value:
                yield from pieces(item)
            yield b"]"
        else:
            yield (json.dumps(value) if isinstance(value, str | bool) else (float(value) + 0.0).hex()).encode() + b","

    return hashlib.sha256(b"".join(pieces(document))).hexdigest()


def written_numbers(values: Reals) -> list[Any]:
    return [str(value or 0) for value in values] if is_extended(values) else list(values.tolist())


def read_numbers(values: list[Any], shape: tuple[int, ...], field: str, extended: bool, root: str = "model") -> Reals:
    rows = values if len(shape) == 2 else [values]
    fits = len(values) == shape[0] and all(isinstance(row, list) and len(row) == shape[-1] for row in rows)
    require(fits, field, f"must have {' by '.join(map(str, shape))} entries", root)
    cells = [cell for row in rows for cell in row]
    if extended:
        require(all(map(_is_decimal, cells)), field, "must hold decimal numbers as text, in extended precision")
        numbers = np.array([Decimal(cell) for cell in cells], dtype=object)
    else:
        require(
            all(type(cell) in (int, float) and abs(cell) < 1e308 for cell in cells), field, "must hold numbers", root
        )
        numbers = as_floats(cells)
    require((np.abs(as_floats(numbers)) < 1e300).all(), field, "holds a number that is too large", root)
    return numbers.reshape(shape)


def read_root(rows: list[Any], size: int, field: str) -> Floats:
    """Of a covariance. It has fewer columns than rows if that is singular."""
    width = len(rows[0]) if rows and isinstance(rows[0], list) else 0
    return read_numbers(rows, (size, min(max(width, 1), size)), field, extended=False)


def _is_decimal(cell: object) -> bool:
    if not (isinstance(cell, str) and len(cell) <= _LONGEST_DECIMAL and NUMBER.fullmatch(cell)):
        return False
    return len(cell.upper().partition("E")[2]) <= 8  # a product of zeros can have any exponent that Decimal allows

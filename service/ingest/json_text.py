"""JSON text to Python values, strictly, with numeric columns of `data` read straight into arrays."""

import contextlib
import json
import re
from collections import Counter
from functools import partial
from typing import Any, NoReturn

import numpy as np
import orjson
import simdjson
from scipy.linalg.blas import idamax

from service.numerics.errors import InputError, quoted
from service.numerics.limits import check_size, check_time

_LONG_INTEGER = re.compile(rb"[0-9]{19}")  # orjson would round it
_MEMBER_ARRAY = re.compile(rb":\s*\[")
_MOST_ARRAYS = 5_000  # a text with more is not made of columns


def parse_json(content: bytes, what: str) -> Any:
    content = content.removeprefix(b"\xef\xbb\xbf")
    try:
        if (quick := _with_arrays(content)) is not None:
            return quick
    except (ValueError, RuntimeError):
        pass  # the plain reading says what is wrong
    try:
        try:
            simdjson.Parser().parse(content)
        except (ValueError, RuntimeError):
            orjson.loads(content)  # says where the fault is, and passes integers beyond 64 bits
        return json.loads(content, object_pairs_hook=_object)
    except ValueError as error:
        remedy = "Send valid JSON in UTF-8, with null for a missing value."
        raise InputError("unreadable_body", f"{what} is not JSON: {error}. {remedy}") from None
    except RecursionError:
        raise InputError("unreadable_body", f"{what} is nested too deeply. Send columns or records.") from None


def parse_json_file(content: bytes) -> Any:
    """One value, or one on each line: Dataset-JSON's metadata and rows, FHIR resources, or records."""
    first, _, rest = content.strip().partition(b"\n")
    if not rest:
        return parse_json(content, "The file")
    try:
        head = parse_json(first, "The file")
    except InputError:
        return parse_json(content, "The file")
    check_size("rows", rest.count(b"\n") // 2, "rows", "Send fewer.")
    is_dataset = isinstance(head, dict) and "datasetJSONVersion" in head
    others = []
    for number, line in enumerate(rest.split(b"\n"), 2):
        if number % 10_000 == 0:
            check_time()
        if line.strip():
            others.append(_parse_line(line, number, is_dataset))
    if is_dataset and not head.get("rows"):
        return {**head, "rows": others}
    if isinstance(head, dict) and "resourceType" in head:
        return {"resourceType": "Bundle", "entry": [{"resource": resource} for resource in (head, *others)]}
    return [head, *others]


def _parse_line(line: bytes, number: int, is_row: bool) -> Any:
    if is_row and not _LONG_INTEGER.search(line):
        with contextlib.suppress(ValueError):
            return orjson.loads(line)
    return parse_json(line, f"Line {number} of the file")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        _refuse_repeat([key for key, _ in pairs])
    return members


def _refuse_repeat(keys: list[str]) -> NoReturn:
    key = Counter(keys).most_common(1)[0][0]
    raise InputError("invalid_request", f"The key {quoted(key)} stands twice in one JSON object. Send it once.")


def _with_arrays(content: bytes) -> Any:
    """The quick reading. Flat arrays are parsed one at a time, which stays in the cache, and the rest without them."""
    arrays, between = _split(content)
    if not arrays:
        return None
    parser = simdjson.Parser()
    # This text holds no NaN of its own if it is strict JSON, so NaN can stand for an array that was taken out.
    parser.parse(b"null".join(between))
    holders: list[tuple[dict[str, Any], str]] = []

    def note_arrays(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = _object(pairs)
        holders.extend([(members, key) for key, value in pairs if type(value) is memoryview])
        return members

    decoder = json.JSONDecoder(object_pairs_hook=note_arrays, parse_constant=partial(next, iter(arrays)))
    document = decoder.decode(b"NaN".join(between).decode())
    if len(holders) < len(arrays):  # one was inside a string
        return None
    data = document.get("data") if isinstance(document, dict) else None
    for holder, key in holders:
        holder[key] = _values(parser.parse(holder[key]), as_column=holder is data)
    return document


def _split(content: bytes) -> tuple[list[memoryview], list[memoryview]]:
    """What look like members that are arrays with no text or array in them, and the pieces before and after each."""
    view, arrays, between = memoryview(content), [], []
    taken = end = 0
    for _ in range(_MOST_ARRAYS):
        found = _MEMBER_ARRAY.search(content, end)
        if not found or not (end := content.find(b"]", found.end()) + 1):
            break
        inside = found.end()
        if content.find(b'"', inside, end) < 0 and content.find(b"[", inside, end) < 0:
            between.append(view[taken : inside - 1])
            arrays.append(view[inside - 1 : end])
            taken = end
    return arrays, [*between, view[taken:]]


def _values(array: Any, as_column: bool) -> Any:
    if not as_column:
        return array.as_list()
    try:
        values = np.frombuffer(array.as_buffer(of_type="d"))
    except TypeError:  # a null or a boolean
        return array.as_list()
    # Long integers may be identifiers, whose last digits a double would lose.
    return values if not len(values) or abs(values.item(idamax(values))) < 2**53 else array.as_list()

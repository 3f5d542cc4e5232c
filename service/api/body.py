"""A request's body, JSON or multipart, as one mapping of options with the data among them."""

import hashlib
import io
import json
from concurrent.futures import ThreadPoolExecutor
from typing import IO, Any

from flask import Request
from marshmallow import Schema, fields

from service.ingest.compression import expand
from service.ingest.json_text import parse_json
from service.numerics.errors import InputError, quoted
from service.numerics.notices import record

_WORTH_A_THREAD = 2**20  # bytes


class WholeBody(io.BytesIO):
    """A `wsgi.input` that holds one request's body and nothing else."""


class InMemoryRequest(Request):
    """Uploads never touch the disk."""

    def _get_file_stream(self, *_: Any, **__: Any) -> IO[bytes]:
        return io.BytesIO()


def _content(request: Request) -> bytes:
    """Under `regressd serve` the body is already whole and within the limit, and need not be copied."""
    stream = request.input_stream
    return stream.getvalue() if isinstance(stream, WholeBody) else request.get_data(cache=False)


def read_body(request: Request, schema: Schema) -> dict[str, Any]:
    if request.query_string and request.args:
        raise InputError("invalid_request", "Options go in the body. Take them out of the URL.")
    request = _decoded(request)
    if request.mimetype == "multipart/form-data":
        return _read_form(request, schema)
    if not request.is_json:
        message = "Send `Content-Type: application/json`, or a multipart form, as in curl -F data=@file.csv."
        raise InputError("unsupported_format", message)
    return read_json_body(_content(request))


def read_json_body(content: bytes) -> dict[str, Any]:
    if len(content) < _WORTH_A_THREAD:
        digest, document = hashlib.sha256(content), parse_json(content, "The body")
    else:
        with ThreadPoolExecutor(1) as beside:  # hashlib lets go of the interpreter
            pending, document = beside.submit(hashlib.sha256, content), parse_json(content, "The body")
        digest = pending.result()
    record("input_sha256", digest.hexdigest())
    return _object(document, "The body")


def _decoded(request: Request) -> Request:
    """The same request, without its Content-Encoding."""
    coding = (request.content_encoding or "").strip().lower()
    if coding in ("", "identity"):
        return request
    if coding not in ("gzip", "x-gzip", "deflate"):
        message = f"A body with the Content-Encoding {quoted(coding)} can't be read. Use gzip, or none."
        raise InputError("unsupported_format", message)
    content = expand(_content(request), "The body", "too_large")
    return InMemoryRequest({**request.environ, "wsgi.input": WholeBody(content), "CONTENT_LENGTH": str(len(content))})


def _object(value: Any, what: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError("invalid_request", f'{what} must be a JSON object, such as {{"formula": "y ~ x"}}.')
    return value


def _read_form(request: Request, schema: Schema) -> dict[str, Any]:
    parts = {name: [text.encode() for text in texts] for name, texts in request.form.lists()}
    for name, files in request.files.lists():
        parts.setdefault(name, []).extend(file.read() for file in files)
    if not parts:
        raise InputError("unreadable_body", "The form is empty or cut short. Send the file in the part `data`.")

    file = _only("data", parts.pop("data")) if "data" in parts else None
    options = _object(parse_json(_only("options", parts.pop("options", [b"{}"])), "`options`"), "`options`")
    for name, values in parts.items():
        if name in options:
            raise InputError("invalid_request", f"{quoted(name)} is both a field and in `options`. Send it once.")
        options[name] = _field_value(name, values, schema.fields.get(name))
    # The boundary differs from one sending to the next, so the digest is of the file and the options.
    digest = hashlib.sha256(file or b"")
    if file is not None:
        if "data" in options:
            raise InputError("invalid_request", "`data` is both a part and in `options`. Send it once.", option="data")
        record("file_sha256", digest.hexdigest())
    digest.update(json.dumps(options, sort_keys=True, default=list).encode())
    record("input_sha256", digest.hexdigest())
    return options if file is None else {**options, "data": file}


def _only(name: str, values: list[bytes]) -> bytes:
    if len(values) > 1:
        raise InputError("invalid_request", f"The form has {quoted(name)} more than once. Send it once.", option=name)
    return values[0]


def _field_value(name: str, values: list[bytes], field: fields.Field[Any] | None) -> Any:
    """Text options are taken as they are, and others as JSON. A list may also be a field for each item."""
    if isinstance(field, fields.List) and not values[0].lstrip().startswith(b"["):
        return [_field_value(name, [value], field.inner) for value in values]
    content = _only(name, values)
    if field is not None and field.metadata.get("file"):
        return content
    if field is not None and not isinstance(field, fields.String):
        try:
            return parse_json(content, f"The field {quoted(name)}")
        except InputError:
            if content.lstrip().startswith((b"[", b"{")):
                raise
    return content.decode(errors="replace")

"""Errors as RFC 9457 problem documents."""

from collections.abc import Iterator, Mapping
from http import HTTPStatus
from typing import Any

from flask import Flask, Response, request
from marshmallow import ValidationError
from werkzeug.exceptions import HTTPException, MethodNotAllowed

from service.api.logs import failure, log
from service.numerics.errors import InputError, listed
from service.numerics.limits import LIMITS, variable_for
from service.render.plain import to_json

_STATUS = {"unreadable_body": 400, "too_large": 413, "unsupported_format": 415}
_HTTP = {
    400: ("unreadable_body", "The request can't be read. Send JSON, or a multipart form with the file in `data`."),
    401: ("unauthorized", "Send a valid token, in the header `Authorization: Bearer TOKEN`."),
    404: ("not_found", "There is nothing at this path. /docs lists the endpoints."),
    405: ("method_not_allowed", "This path does not take that method. Analyses are sent with POST."),
    406: ("not_acceptable", "Set Accept to application/json, text/plain, text/csv or text/html."),
    408: ("request_timeout", f"The request was too slow to arrive ({variable_for('transfer_seconds')}). Send again."),
    413: ("too_large", f"The body is over {LIMITS.body_bytes:,} bytes ({variable_for('body_bytes')}). Send less."),
    431: ("too_large", "The headers are too long. Options go in the body."),
}


class Unavailable(Exception):
    """A sound request that can't be answered now."""

    def __init__(self, code: str, detail: str) -> None:
        self.code, self.detail = code, detail


def handle_errors(app: Flask) -> None:
    app.register_error_handler(Exception, lambda error: response_to(error, request.environ))


def response_to(error: Exception, environ: Mapping[str, Any]) -> Response:
    if isinstance(error, InputError | ValidationError | HTTPException):
        return problem_response(error)
    if isinstance(error, MemoryError):
        return _problem(422, "limit_exceeded", "The analysis needs more memory than there is. Send a smaller one.")
    log("failure", "error", request_id=environ.get("regressd.request_id"), **failure(error))
    return _problem(500, "internal_error", "The service failed, through no fault of the request. Please report it.")


def problem_document(error: InputError | ValidationError) -> dict[str, Any]:
    if isinstance(error, ValidationError):
        error = _invalid_options(error)
    return _document(_STATUS.get(error.code, 422), error.code, error.message, **error.where)


def _document(status: int, code: str, detail: str, **where: object) -> dict[str, Any]:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status, "code": code, "detail": detail}
    return {**body, **where}


def _response(document: dict[str, Any]) -> Response:
    return Response(to_json(document), document["status"], mimetype="application/problem+json")


def _problem(status: int, code: str, detail: str) -> Response:
    return _response(_document(status, code, detail))


def problem_response(error: InputError | ValidationError | HTTPException | Unavailable) -> Response:
    if isinstance(error, HTTPException):
        return _http_error(error)
    if isinstance(error, Unavailable):
        response = _problem(503, error.code, error.detail)
        response.headers["Retry-After"] = "1"
        return response
    return _response(problem_document(error))


def _invalid_options(error: ValidationError) -> InputError:
    faults = list(_faults(error.messages, ""))
    detail = " ".join(f"`{option}`: {message}" if option else message for option, message in faults[:10])
    options = [option for option, _ in faults if option]
    return InputError("invalid_request", detail, **({"option": options[0]} if options else {}))


def _faults(messages: Any, path: str) -> Iterator[tuple[str, str]]:
    """marshmallow's tree of messages, as pairs of an option's path and its message."""
    if isinstance(messages, list) and isinstance(messages[0], dict):  # from a field that checks its own items
        yield path, " ".join(f"At {item}: {message}" for item, message in _faults(messages[0], ""))
        return
    if not isinstance(messages, dict):
        yield path, listed(messages) if isinstance(messages, list) else str(messages)
        return
    for key, inner in messages.items():
        step = f"[{key}]" if isinstance(key, int) else "" if key in ("_schema", "value", "key") else f".{key}"
        yield from _faults(inner, (path + step).removeprefix("."))


def _http_error(error: HTTPException) -> Response:
    status = error.code or 400
    response = _problem(status, *_HTTP.get(status, _HTTP[400]))
    if isinstance(error, MethodNotAllowed):
        response.headers["Allow"] = ", ".join(sorted(error.valid_methods or ()))
    if status == 401:
        response.headers["WWW-Authenticate"] = 'Bearer realm="regressd"'
    return response

"""The decorator that makes an endpoint of a function, and the path that every request takes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, TypeVar

from flask import Response, request
from marshmallow import Schema, missing
from werkzeug.datastructures import MIMEAccept
from werkzeug.exceptions import NotAcceptable
from werkzeug.http import parse_accept_header

from service import VERSION
from service.api.arguments import arguments_for
from service.api.body import read_body
from service.numerics.limits import LIMITS, time_limit
from service.numerics.notices import collect
from service.render.page import to_html
from service.render.plain import Answer, to_json, to_plain
from service.render.plots.canvas import Plot
from service.render.spreadsheet import to_csv
from service.render.text import to_text

Handler = TypeVar("Handler", bound=Callable[..., Any])
Plotter = Callable[[Answer], Sequence[Plot]]
MEDIA_TYPES = ("application/json", "text/plain", "text/csv", "text/html")


@dataclass(frozen=True)
class Endpoint:
    path: str
    request: Schema
    response: type[Schema]
    handler: Callable[..., Any]
    main: Sequence[str]
    plots: Plotter | None
    drawn_from: str | None = None

    @property
    def summary(self) -> str:
        return (self.handler.__doc__ or self.path).splitlines()[0].rstrip(".")

    def respond(self) -> Response:
        """To the request that Flask has."""
        headers, content = self.reply(request.environ.get("HTTP_ACCEPT", ""), lambda: read_body(request, self.request))
        return Response(content, headers=headers)

    def reply(self, accept: str, read: Callable[[], dict[str, Any]]) -> tuple[list[tuple[str, str]], bytes]:
        """The headers and the body. `read` gives the request's options, with the data among them."""
        media_type = _media_type(accept)
        answer = self._answer(read, self.drawn_from if media_type == "text/html" else None)
        content = self._render(answer, media_type)
        headers = [
            ("Content-Type", f"{media_type}; charset=utf-8" if isinstance(content, str) else media_type),
            ("Vary", "Accept"),
            ("Content-Security-Policy", "default-src 'none'; style-src 'unsafe-inline'"),
        ]
        if answer["warnings"]:  # CSV has no other place for them
            headers.append(("Regressd-Warnings", ", ".join(dict.fromkeys(w["code"] for w in answer["warnings"]))))
        return headers, content.encode() if isinstance(content, str) else content

    def _answer(self, read: Callable[[], dict[str, Any]], also_include: str | None) -> Answer:
        with collect() as notices, time_limit(LIMITS.seconds):
            given = read()
            options = self._schema_for(given).load(given)
            asked = options | {"include": [*options.get("include", ()), also_include]} if also_include else options
            result = to_plain(self.handler(**arguments_for(self.handler, asked)))
        defaults = {name: value for name, value in options.items() if given.get(name) is None} | notices.defaults
        meta = {"version": VERSION, "defaults": defaults, **notices.facts}
        return {**result, "warnings": to_plain(notices.warnings), "meta": to_plain(meta)}

    def _schema_for(self, given: dict[str, Any]) -> Schema:
        """marshmallow spends as long on an option that is absent as on one that is there."""
        known = given.keys() <= self.request.fields.keys()
        return _narrowed(self.request, frozenset(given)) if known else self.request

    def _render(self, answer: Answer, media_type: str) -> bytes | str:
        if media_type == "text/plain":
            return to_text(answer)
        if media_type == "text/csv":
            return to_csv(answer, self.main)
        if media_type == "text/html":
            tables = {name: part for name, part in answer.items() if name != self.drawn_from}
            return to_html(tables, self.summary, self.plots(answer) if self.plots else ())
        return to_json(answer)


@lru_cache(maxsize=256)
def _narrowed(schema: Schema, given: frozenset[str]) -> Schema:
    needed = (field.required or field.load_default is not missing for field in schema.fields.values())
    return type(schema)(only=[name for name, need in zip(schema.fields, needed, strict=True) if need or name in given])


def _media_type(accept: str) -> str:
    if accept in ("", "*/*", MEDIA_TYPES[0]):
        return MEDIA_TYPES[0]
    # Without its parameters, "application/json; charset=utf-8" is a type that is offered.
    accepted = MIMEAccept([(name.split(";")[0], quality) for name, quality in parse_accept_header(accept, MIMEAccept)])
    media_type = accepted.best_match(MEDIA_TYPES) if accepted else MEDIA_TYPES[0]
    if media_type is None:
        raise NotAcceptable
    return media_type


ENDPOINTS: dict[str, Endpoint] = {}


def endpoint(
    path: str,
    request: type[Schema],
    response: type[Schema],
    main: Sequence[str],
    plots: Plotter | None = None,
    drawn_from: str | None = None,
) -> Callable[[Handler], Handler]:
    """`main` names the table for CSV: the first of these that an answer has. The docstring goes in the spec.

    `drawn_from` names a member of `include` that `plots` needs. A page always has it, as plots and not as a table.
    """

    def register(handler: Handler) -> Handler:
        ENDPOINTS[path] = Endpoint(path, request(), response, handler, main, plots, drawn_from)
        return handler

    return register

"""The head of an HTTP/1.1 request as a WSGI environment. llhttp judges its syntax."""

import re
from urllib.parse import unquote

from httptools import HttpParserError, HttpParserUpgrade, HttpRequestParser, parse_url
from werkzeug.exceptions import BadRequest

from service.api.serving.messages import Environ

_METHOD = re.compile(rb"([A-Z-]{3,20})(?= )")
_SERVER = {"SERVER_NAME": "regressd", "SERVER_PORT": "80", "SERVER_PROTOCOL": "HTTP/1.1", "wsgi.url_scheme": "http"}


class Head:
    def __init__(self, text: bytes) -> None:
        if not (method := _METHOD.match(text)):
            raise BadRequest
        self.environ: Environ = {"REQUEST_METHOD": method[1].decode(), **_SERVER}
        parser = HttpRequestParser(self)
        try:
            # llhttp takes only the methods that it knows, and any other is the application's to refuse.
            parser.feed_data(b"OPTIONS" + text[method.end() :])
        except HttpParserUpgrade:
            pass  # an offer of HTTP/2, as Java's client makes, is declined by answering in HTTP/1.1
        except HttpParserError:
            raise BadRequest from None

        environ, version = self.environ, parser.get_http_version()
        coding, expectation = environ.pop("HTTP_TRANSFER_ENCODING", None), environ.get("HTTP_EXPECT")
        if version not in ("1.0", "1.1") or (expectation and expectation.lower() != "100-continue"):
            raise BadRequest
        if coding is not None and (coding.lower() != "chunked" or version == "1.0" or "HTTP_CONTENT_LENGTH" in environ):
            raise BadRequest
        digits = environ.get("HTTP_CONTENT_LENGTH", "").lstrip("0")
        self.length = None if coding else int(digits or 0)  # None when it comes in chunks
        self.keep_alive = version == "1.1" and "close" not in environ.get("HTTP_CONNECTION", "").lower()
        self.expects_continue = version == "1.1" and bool(expectation)

    def on_url(self, target: bytes) -> None:
        url = parse_url(target)
        self.environ["PATH_INFO"] = unquote((url.path or b"").decode("latin-1"), "latin-1")
        self.environ["QUERY_STRING"] = (url.query or b"").decode("latin-1")

    def on_header(self, field: bytes, content: bytes) -> None:
        name, value = field.decode().upper(), content.decode("latin-1").rstrip(" \t")
        if "_" in name:  # it could pass for the one with a hyphen
            return
        key = "CONTENT_TYPE" if name == "CONTENT-TYPE" else "HTTP_" + name.replace("-", "_")
        if key in self.environ:
            if name in ("HOST", "CONTENT-TYPE"):
                raise BadRequest
            value = f"{self.environ[key]},{value}"
        self.environ[key] = value

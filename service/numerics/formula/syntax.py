"""The syntax tree that formulas, expressions and equations share, and its text as R would print it."""

import re
from collections.abc import Iterator
from dataclasses import field
from decimal import Decimal

import numpy as np

from service.numerics.errors import Code, InputError
from service.numerics.read_only import read_only

# How tightly each operator binds, as in R.
BINARY = {
    "=": 1,
    "~": 2,
    "|": 3,
    "||": 3,
    "&": 4,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), 6),
    "+": 7,
    "-": 7,
    "*": 8,
    "/": 8,
    "%in%": 9,
    "%%": 9,
    "%/%": 9,
    ":": 10,
    "^": 12,
}
UNARY = {"!": 5, "-": 11, "+": 11}
NAME = re.compile(r"(?:[^\W\d]|\.(?![0-9]))[\w.]*")
LOGICALS = {"TRUE": True, "FALSE": False, "true": True, "false": False}
_RESERVED = frozenset((*LOGICALS, "NA", "Inf", "."))
_UNSPACED = ("/", "^", ":", "%%", "%/%")


@read_only()
class Place:
    """Where a piece of syntax stands in the text of an option."""

    option: str = ""
    text: str = ""
    offset: int = 0

    def error(self, message: str, code: Code = "invalid_formula", **where: object) -> InputError:
        start = max(self.offset - 40, 0)
        excerpt = re.sub(r"\s", " ", self.text[start : self.offset + 40])
        pointer = f"{excerpt}\n{' ' * (self.offset - start)}^"
        message = f"In {self.option}, at character {self.offset + 1}: {message}"
        return InputError(code, message, option=self.option, position=self.offset + 1, pointer=pointer, **where)


@read_only()
class Node:
    place: Place = field(default=Place(), compare=False, kw_only=True, repr=False)


@read_only()
class Name(Node):
    name: str

    def __str__(self) -> str:
        name = self.name
        is_word = (name.isascii() and name.isidentifier()) or NAME.fullmatch(name)
        return name if is_word and name not in _RESERVED else _quote(name, "`")


@read_only()
class Dot(Node):
    def __str__(self) -> str:
        return "."


@read_only()
class Constant(Node):
    value: float | bool | str

    def __str__(self) -> str:
        if isinstance(self.value, bool):
            return str(self.value).upper()
        return _quote(self.value, '"') if isinstance(self.value, str) else _number(self.value)


@read_only()
class Call(Node):
    """A function, an operator, or "(" for brackets, which a label keeps."""

    function: str
    arguments: tuple[Node, ...]
    keywords: tuple[tuple[str, Node], ...] = ()

    @property
    def children(self) -> tuple[Node, ...]:
        return (*self.arguments, *(value for _, value in self.keywords))

    def __str__(self) -> str:
        parts = [str(argument) for argument in self.arguments]
        if self.function in UNARY and len(parts) == 1:
            return self.function + parts[0]
        if self.function in BINARY:
            return (self.function if self.function in _UNSPACED else f" {self.function} ").join(parts)
        parts += [f"{name} = {value}" for name, value in self.keywords]
        return f"{self.function.removeprefix('(')}({', '.join(parts)})"


def walk(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        yield (node := pending.pop())
        if isinstance(node, Call):
            pending += reversed(node.children)


def column_names(node: Node) -> list[str]:
    if isinstance(node, Name):
        return [node.name]
    return list(dict.fromkeys(part.name for part in walk(node) if isinstance(part, Name)))


def _quote(text: str, mark: str) -> str:
    return mark + text.replace("\\", "\\\\").replace(mark, "\\" + mark) + mark


def _number(value: float) -> str:
    """R prints the shorter of the fixed and the scientific form: 10000, but 1e+05."""
    if not np.isfinite(value):
        return "NA" if np.isnan(value) else "Inf" if value > 0 else "-Inf"
    fixed = f"{Decimal(repr(float(value))).normalize():f}"
    return min(fixed, np.format_float_scientific(value, trim="-", exp_digits=2), key=len)

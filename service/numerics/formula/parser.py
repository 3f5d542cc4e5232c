"""Text to a syntax tree, by precedence climbing (Pratt, 1973), with R's operators and precedence."""

import re
from collections.abc import Sequence

import numpy as np

from service.numerics.errors import quoted
from service.numerics.formula.syntax import BINARY, LOGICALS, NAME, UNARY, Call, Constant, Dot, Name, Node, Place
from service.numerics.limits import LIMITS, check_size

_TOKEN = (
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<word>{NAME.pattern})"
    r"|(?P<name>`(?:[^`\\]|\\.)+`)"
    r"""|(?P<text>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
    r"|(?P<symbol>%in%|%/%|%%|\*\*|&&|\|\||[=!<>]=|[-+*/^:~|&!<>=(),]|\Z)"
    r"|(?P<stray>\S)"
)
_NEXT_TOKEN = re.compile(rf"\s*+(?:{_TOKEN})", re.DOTALL)
_SYNONYMS = {"**": "^", "&&": "&"}
_WORDS: dict[str, float | bool] = {**LOGICALS, "NA": np.nan, "Inf": np.inf}
_HINTS = {"=": "To compare, write ==.", "and": "Write &.", "or": "Write |.", "in": "Write %in% c(...)."}

_Token = tuple[str, str, Place]  # its kind, its text and where it starts


def parse_expression(text: str, option: str) -> Node:
    return shallow(parse(text, option, weakest="|"))


def parse(text: str, option: str, weakest: str, names: Sequence[str] = ()) -> Node:
    """Parse with operators down to `weakest`. `names` are read as single names, whatever they contain."""
    check_size("formula_length", len(text), f"characters in {option}", "Shorten it; `.` stands for all columns.")
    parser = _Parser(_tokens(text, option, names))
    tree = parser.expression(BINARY[weakest], depth=0)
    parser.expect("", "an operator or the end")
    return tree


def shallow(tree: Node) -> Node:
    """Refuse a tree too deep to walk by recursion. A long chain, a + b + c + ..., is as deep as it is long."""
    if not isinstance(tree, Call):
        return tree
    level: list[Node] = [tree]
    for _ in range(3 * LIMITS.formula_depth):
        level = [child for node in level if isinstance(node, Call) for child in node.children]
        if not level:
            return tree
    raise level[0].place.error("the expression is too long. Split it with `derive`.", "limit_exceeded")


def _tokens(text: str, option: str, names: Sequence[str]) -> list[_Token]:
    """The last is the empty symbol."""
    pattern, tokens = _NEXT_TOKEN, []
    if names:
        known = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
        pattern = re.compile(rf"\s*+(?:(?P<known>{known})(?![\w.\[:(])|{_TOKEN})", re.DOTALL)
    for match in pattern.finditer(text):
        kind = match.lastgroup or ""
        word, place = match[kind], Place(option, text, match.start(kind))
        if kind in ("word", "symbol", "number"):
            tokens.append((kind, _SYNONYMS.get(word, word), place))
        elif kind == "known":
            tokens.append(("name", word, place))
        elif kind in ("name", "text"):
            tokens.append((kind, re.sub(r"\\(.)", r"\1", word[1:-1]), place))
        elif word in "`'\"":
            raise place.error(f"this {word} is never closed.")
        else:
            raise place.error(f"{quoted(word)} has no meaning here. Put an unusual name in `backticks`.")
    return tokens


def _found(kind: str, text: str) -> str:
    return "the end" if (kind, text) == ("symbol", "") else quoted(text)


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self.pending = tokens[::-1]

    def at(self, symbol: str, ahead: int = 0) -> bool:
        kind, text, _ = self.pending[-1 - ahead]
        return kind == "symbol" and text == symbol

    def expect(self, symbol: str, wanted: str) -> None:
        kind, text, place = self.pending.pop()
        if kind != "symbol" or text != symbol:
            hint = _HINTS.get(text.lower(), "" if kind == "symbol" else "Put a name with spaces in `backticks`.")
            raise place.error(f"expected {wanted}, found {_found(kind, text)}. {hint}".strip())

    def expression(self, least: int, depth: int) -> Node:
        if depth > LIMITS.formula_depth:
            _, _, place = self.pending[-1]
            raise place.error("the nesting is too deep. Split it with `derive`.", "limit_exceeded")
        left = self.operand(depth + 1)
        while True:
            kind, operator, place = self.pending[-1]
            if kind != "symbol" or (strength := BINARY.get(operator, 0)) < least:
                return left
            self.pending.pop()
            if strength == BINARY["<"] and isinstance(left, Call) and BINARY.get(left.function) == strength:
                raise place.error("comparisons can't be chained. Write a < x & x < b.")
            right = self.expression(strength + (operator != "^"), depth + 1)
            left = Call(operator, (left, right), place=place)

    def operand(self, depth: int) -> Node:
        kind, text, place = self.pending.pop()
        if kind == "word":
            if self.at("("):
                return self.call(text, place, depth)
            if text in _WORDS:
                return Constant(_WORDS[text], place=place)
            return Dot(place=place) if text == "." else Name(text, place=place)
        if kind == "name":
            return Name(text, place=place)
        if kind != "symbol":
            return Constant(float(text) if kind == "number" else text, place=place)
        if text in UNARY:
            return Call(text, (self.expression(UNARY[text], depth),), place=place)
        if text == "(":
            inside = self.expression(BINARY["|"], depth)
            self.expect(")", "')'")
            return Call("(", (inside,), place=place)
        raise place.error(f"expected a name or a number, found {_found(kind, text)}.")

    def call(self, function: str, place: Place, depth: int) -> Call:
        self.pending.pop()
        arguments: list[Node] = []
        keywords: list[tuple[str, Node]] = []
        while not self.at(")"):
            if arguments or keywords:
                self.expect(",", "',' or ')'")
            kind, name, _ = self.pending[-1]
            if kind == "word" and self.at("=", ahead=1):
                del self.pending[-2:]
                keywords.append((name, self.expression(BINARY["|"], depth)))
            else:
                arguments.append(self.expression(BINARY["|"], depth))
        self.pending.pop()
        return Call(function, tuple(arguments), tuple(keywords), place=place)

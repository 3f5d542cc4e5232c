"""Text to a syntax tree, by precedence climbing (Pratt, 1973), with R's operators and precedence."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from service.numerics.errors import quoted
from service.numerics.formula.syntax import BINARY, LOGICALS, NAME, UNARY, Call, Constant, Dot, Name, Node, Place
from service.numerics.limits import LIMITS, check_size

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)"
    rf"|(?P<word>{NAME.pattern})"
    r"|(?P<name>`(?:[^`\\]|\\.)+`)"
    r"""|(?P<text>'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")"""
    r"|(?P<symbol>%in%|%/%|%%|\*\*|&&|\|\||[=!<>]=|[-+*/^:~|&!<>=(),])"
    r"|(?P<stray>\S)",
    re.DOTALL,
)
_SYNONYMS = {"**": "^", "&&": "&"}
_WORDS: dict[str, float | bool] = {**LOGICALS, "NA": np.nan, "Inf": np.inf}
_HINTS = {"=": "To compare, write ==.", "and": "Write &.", "or": "Write |.", "in": "Write %in% c(...)."}


class _Token(NamedTuple):
    kind: str
    text: str
    place: Place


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
    pattern, tokens = _TOKEN, []
    if names:
        known = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
        pattern = re.compile(rf"(?!\s)(?P<known>{known})(?![\w.\[:(])|{_TOKEN.pattern}", re.DOTALL)
    for match in pattern.finditer(text):
        kind, word, place = match.lastgroup, match[0], Place(option, text, match.start())
        if kind in ("word", "symbol", "number"):
            tokens.append(_Token(kind, _SYNONYMS.get(word, word), place))
        elif kind == "known":
            tokens.append(_Token("name", word, place))
        elif kind in ("name", "text"):
            tokens.append(_Token(kind, re.sub(r"\\(.)", r"\1", word[1:-1]), place))
        elif word in "`'\"":
            raise place.error(f"this {word} is never closed.")
        else:
            raise place.error(f"{quoted(word)} has no meaning here. Put an unusual name in `backticks`.")
    return [*tokens, _Token("symbol", "", Place(option, text, len(text)))]


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self.pending = tokens[::-1]

    def at(self, symbol: str, ahead: int = 0) -> bool:
        token = self.pending[-1 - ahead]
        return token.kind == "symbol" and token.text == symbol

    def expect(self, symbol: str, wanted: str) -> None:
        token = self.pending[-1]
        if not self.at(symbol):
            hint = _HINTS.get(
                token.text.lower(), "" if token.kind == "symbol" else "Put a name with spaces in `backticks`."
            )
            raise token.place.error(f"expected {wanted}, found {self.found(token)}. {hint}".strip())
        self.pending.pop()

    @staticmethod
    def found(token: _Token) -> str:
        return "the end" if (token.kind, token.text) == ("symbol", "") else quoted(token.text)

    def expression(self, least: int, depth: int) -> Node:
        if depth > LIMITS.formula_depth:
            raise self.pending[-1].place.error("the nesting is too deep. Split it with `derive`.", "limit_exceeded")
        left = self.operand(depth + 1)
        while (token := self.pending[-1]).kind == "symbol" and BINARY.get(token.text, 0) >= least:
            self.pending.pop()
            strength = BINARY[token.text]
            if strength == BINARY["<"] and isinstance(left, Call) and BINARY.get(left.function) == strength:
                raise token.place.error("comparisons can't be chained. Write a < x & x < b.")
            right = self.expression(strength + (token.text != "^"), depth + 1)
            left = Call(token.text, (left, right), place=token.place)
        return left

    def operand(self, depth: int) -> Node:
        token = self.pending.pop()
        if token.kind == "number":
            return Constant(float(token.text), place=token.place)
        if token.kind == "text":
            return Constant(token.text, place=token.place)
        if token.kind == "word" and self.at("("):
            return self.call(token, depth)
        if token.kind == "word" and token.text in _WORDS:
            return Constant(_WORDS[token.text], place=token.place)
        if token.kind == "word" and token.text == ".":
            return Dot(place=token.place)
        if token.kind != "symbol":
            return Name(token.text, place=token.place)
        if token.text in UNARY:
            return Call(token.text, (self.expression(UNARY[token.text], depth),), place=token.place)
        if token.text == "(":
            inside = self.expression(BINARY["|"], depth)
            self.expect(")", "')'")
            return Call("(", (inside,), place=token.place)
        raise token.place.error(f"expected a name or a number, found {self.found(token)}.")

    def call(self, function: _Token, depth: int) -> Call:
        self.pending.pop()
        arguments: list[Node] = []
        keywords: list[tuple[str, Node]] = []
        while not self.at(")"):
            if arguments or keywords:
                self.expect(",", "',' or ')'")
            if self.pending[-1].kind == "word" and self.at("=", ahead=1):
                name, _ = self.pending.pop(), self.pending.pop()
                keywords.append((name.text, self.expression(BINARY["|"], depth)))
            else:
                arguments.append(self.expression(BINARY["|"], depth))
        self.pending.pop()
        return Call(function.text, tuple(arguments), tuple(keywords), place=function.place)

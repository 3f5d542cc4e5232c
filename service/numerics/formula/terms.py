"""A model formula to its terms, by the rules of Wilkinson and Rogers (1973) as R applies them.

Where R would drop something in silence (x^2, x * x, the response on the right), this is an error.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, reduce

from service.numerics.formula.evaluate import unknown_column
from service.numerics.formula.parser import parse, shallow
from service.numerics.formula.syntax import BINARY, UNARY, Call, Constant, Dot, Name, Node, column_names, walk
from service.numerics.limits import LIMITS, check_size, check_time
from service.numerics.notices import warn
from service.numerics.read_only import once, read_only
from service.numerics.table import Table

Product = tuple[Node, ...]  # the variables of one term
_Terms = list[frozenset[int]]
_parse_or_recall = lru_cache(maxsize=64)(parse)


@dataclass(frozen=True)
class RandomTerm:
    """(effects | group): effects that vary from one level of the group to another, with any covariance."""

    intercept: bool
    terms: tuple[Product, ...]
    group: Product

    @property
    def effects(self) -> frozenset[frozenset[str]]:
        """Each as the labels of its variables; the intercept has none."""
        return frozenset(frozenset(map(str, term)) for term in (*self.terms, *[()] * self.intercept))

    @property
    def group_labels(self) -> frozenset[str]:
        return frozenset(map(str, self.group))

    def is_within(self, other: "RandomTerm") -> bool:
        return self.group_labels == other.group_labels and self.effects <= other.effects

    def __str__(self) -> str:
        return f"({' + '.join([str(int(self.intercept)), *map(term_label, self.terms)])} | {term_label(self.group)})"


@read_only()
class Formula:
    response: Node
    intercept: bool
    terms: tuple[Product, ...]  # by degree, then as written
    offsets: tuple[Node, ...] = ()
    random: tuple[RandomTerm, ...] = ()

    @once
    def by_label(self) -> dict[str, Node]:
        """The variables of the terms."""
        return {str(variable): variable for term in self.terms for variable in term}

    @property
    def variables(self) -> list[Node]:
        return list(self.by_label.values())

    def keeping(self, labels: Iterable[str]) -> "Formula":
        wanted = set(labels)
        return replace(self, terms=tuple(term for term in self.terms if term_label(term) in wanted))

    def __str__(self) -> str:
        parts = [*map(term_label, self.terms), *map("offset({})".format, self.offsets)]
        fixed = (parts or ["1"]) if self.intercept else ["0", *parts]
        return f"{self.response} ~ {' + '.join([*fixed, *map(str, self.random)])}"


def term_label(term: Product) -> str:
    return ":".join(map(str, term))


def _tree(text: str, option: str) -> Node:
    """A caller's formula seldom changes with its data, so the syntax of the last few short ones is kept."""
    return (_parse_or_recall if len(text) <= 1_000 else parse)(text, option, "~")


def has_random_terms(text: str) -> bool:
    tree = _tree(text, "formula") if "|" in text else None
    return isinstance(tree, Call) and tree.function == "~" and bool(_bars(tree.arguments[1]))


def parse_formula(
    text: str,
    table: Table,
    option: str = "formula",
    base: Formula | None = None,
    mixed: bool = False,
    groups: Sequence[str] = (),
) -> Formula:
    """`.` means the table's other columns or, given a `base`, that formula's side, as in R's update().

    Random terms are refused unless the caller says, with `mixed`, that it will honour them.
    `.` leaves out the columns that group their rows, and any other `groups`.
    """
    tree = _tree(text, option)
    if not (isinstance(tree, Call) and tree.function == "~"):
        raise tree.place.error("a formula is written response ~ terms, as in y ~ x + group.")
    left, right = tree.arguments
    response = base.response if base and isinstance(left, Dot) else shallow(left)
    if isinstance(response, Call) and response.function == "~":
        raise tree.place.error("a formula has only one ~.")
    if not (in_response := column_names(response)):
        raise response.place.error("the response must come from a column.")

    bars = _bars(right) if "|" in text else []
    if bars and not mixed:
        raise bars[0].place.error(
            "random effects, (1 | group), can't be used here. They are for a model with normal errors in /fit, "
            "/anova, /glh, /means, /predict and /diagnostics. For `or`, write I(a | b)."
        )
    taken = [*in_response, *groups]
    for bar in bars:
        taken += column_names(bar.arguments[1])
    others = [(Name(name, place=right.place),) for name in table.names if name not in taken] if "." in text else []
    expansion = _Expansion(base.terms if base else others, table, not_in_dot=() if base else taken)
    if base and any(isinstance(part, Dot) for part in walk(right)):
        expansion.intercept, expansion.offsets = base.intercept, list(base.offsets)
        expansion.random = list(base.random)
    products = expansion.products(expansion.sum(right, outermost=True))
    formula = Formula(response, expansion.intercept, products, tuple(expansion.offsets), tuple(expansion.random))
    predictors = formula.variables
    for term in formula.random:
        predictors += [variable for product in (*term.terms, term.group) for variable in product]
    if response in predictors:
        variable = predictors[predictors.index(response)]
        raise variable.place.error(f"{variable} is the response, so it can't be a predictor too.")
    return formula


def parse_term(text: str, option: str) -> frozenset[str]:
    """The labels of the variables in one term, whatever their order and spacing."""
    return frozenset(str(shallow(part)) for _, part in _chain(parse(text, option, weakest="|"), (":",)))


def _chain(node: Node, operators: Sequence[str]) -> list[tuple[str, Node]]:
    """a + b - c as [("", a), ("+", b), ("-", c)], without recursion: a formula may have thousands of terms."""
    links = []
    while isinstance(node, Call) and node.function in operators and len(node.arguments) == 2:
        links.append((node.function, node.arguments[1]))
        node = node.arguments[0]
    return [("", node), *reversed(links)]


def _bar(node: Node) -> Call | None:
    """The inside of (effects | group)."""
    match node:
        case Call("(", (Call("|" | "||") as bar,)):
            return bar
    return None


def _bars(side: Node) -> list[Call]:
    found, pending = [], [side]
    while pending:
        node = pending.pop()
        if bar := _bar(node):
            found.append(bar)
        elif isinstance(node, Call) and node.function in ("+", "-", "("):
            pending += reversed(node.arguments)
    return found


def _random_terms(bar: Call, table: Table) -> list[RandomTerm]:
    """(1 | a / b) is (1 | a) + (1 | a:b), and (x || g) is (1 | g) + (0 + x | g), as in lme4."""
    for part in walk(bar):
        if isinstance(part, Dot) or (isinstance(part, Call) and part.function == "offset"):
            raise part.place.error("a random term names its columns, as in (1 + x | group).")
    left, right = _Expansion((), table), _Expansion((), table)
    terms = left.products(left.sum(bar.arguments[0], outermost=True))
    groups = right.products(right.expand(bar.arguments[1]))
    if left.random or not (terms or left.intercept) or not groups:
        raise bar.place.error("a random term is written (1 | group) or (1 + x | group).")
    sides = [(left.intercept, terms)]
    if bar.function == "||":
        sides = [(False, (term,)) for term in terms]
        sides[:0] = [(True, ())] * left.intercept
    return [RandomTerm(*side, group) for group in groups for side in sides]


def _distinct(terms: Iterable[frozenset[int]]) -> _Terms:
    found: dict[frozenset[int], None] = {}
    for term in terms:
        found[term] = None
        if len(found) > LIMITS.design_columns:
            break
    check_size("design_columns", len(found), "terms or more", "Ask for fewer interactions.")
    return list(found)


def _interactions(left: _Terms, right: _Terms) -> _Terms:
    check_time()
    return _distinct(first | second for first in left for second in right)


class _Expansion:
    """A term is a set of variables, numbered as they first appear."""

    def __init__(self, dot: Sequence[Product], table: Table, not_in_dot: Sequence[str] = ()) -> None:
        self.dot = dot
        self.not_in_dot = not_in_dot
        self.has_dot = False
        self.table = table
        self.intercept = True
        self.offsets: list[Node] = []
        self.random: list[RandomTerm] = []
        self.variables: list[Node] = []
        self.numbers: dict[str, int] = {}

    def products(self, terms: _Terms) -> tuple[Product, ...]:
        return tuple([tuple(map(self.variables.__getitem__, sorted(term))) for term in sorted(terms, key=len)])

    def sum(self, node: Node, outermost: bool) -> _Terms:
        terms: dict[frozenset[int], None] = {}
        for sign, part in _chain(node, ("+", "-")):
            if isinstance(part, Call) and part.function in ("+", "-") and len(part.arguments) == 1 and sign != "-":
                sign, part = part.function, part.arguments[0]
            if isinstance(part, Name) and sign != "-":
                terms[frozenset([self.number(part)])] = None
            elif isinstance(part, Constant) and part.value in (0, 1) and outermost:
                self.intercept = (part.value == 1) != (sign == "-")
            elif isinstance(part, Call) and part.function == "offset" and outermost:
                self.offset(part, removed=sign == "-")
            elif outermost and (bar := _bar(part)):
                self.vary(bar, removed=sign == "-")
            elif sign == "-":
                removed = self.expand(part)
                if not (any(term in terms for term in removed) or self.is_left_out_of_dot(part)):
                    warn("term_not_found", f"`- {shallow(part)}` removes no term. To subtract, write I(a - b).")
                terms = {term: None for term in terms if term not in removed}
            elif isinstance(part, Call) and part.function == "(":
                terms |= dict.fromkeys(self.sum(part.arguments[0], outermost))
            else:
                terms |= dict.fromkeys(self.expand(part))
        return _distinct(terms)

    def is_left_out_of_dot(self, node: Node) -> bool:
        """Whether `. - node` asks for what `.` has done by itself."""
        return self.has_dot and any(name in self.not_in_dot for name in column_names(node))

    def offset(self, call: Call, removed: bool) -> None:
        if len(call.arguments) != 1 or call.keywords or (removed and call.arguments[0] not in self.offsets):
            raise call.place.error("write + offset(x); to subtract it, + offset(-x).")
        others = [offset for offset in self.offsets if offset != shallow(call.arguments[0])]
        self.offsets = others if removed else [*others, call.arguments[0]]

    def vary(self, bar: Call, removed: bool) -> None:
        for term in _random_terms(bar, self.table):
            others = [other for other in self.random if not (term.is_within(other) and other.is_within(term))]
            if removed == (len(others) == len(self.random)):
                fault = "is not in the model, so it can't be taken out" if removed else "is in the model twice"
                raise bar.place.error(f"{term} {fault}.")
            self.random = others if removed else [*others, term]
            check_size("formula_depth", len(self.random), "random terms", "Use fewer.")

    def expand(self, node: Node) -> _Terms:
        match node:
            case Dot():
                self.has_dot = True
                return _distinct(frozenset(map(self.number, term)) for term in self.dot)
            case Constant():
                raise node.place.error(f"{node} is not a term. Put arithmetic inside I(), and a name in `backticks`.")
            case Call("(", (inside,)):
                return self.sum(inside, outermost=False)
            case Call("^", (base, exponent)):
                return self.power(node, base, exponent)
            case Call(":" | "*" | "/" | "%in%"):
                (_, first), *links = _chain(node, (":", "*", "/", "%in%"))
                return reduce(lambda left, link: self.cross(left, *link), links, self.expand(first))
            case Call("|" | "||"):
                raise node.place.error("add random effects in brackets: + (1 | group). For `or`, write I(a | b).")
            case Call(operator) if operator in BINARY or operator in UNARY:
                raise node.place.error(f"`{operator}` can't stand here among the terms. Write I({shallow(node)}).")
        return [frozenset([self.number(shallow(node))])]

    def number(self, variable: Node) -> int:
        if isinstance(variable, Name) and variable.name not in self.table.readers:
            raise unknown_column(variable, self.table)
        number = self.numbers.setdefault(str(variable), len(self.variables))
        if number == len(self.variables):
            self.variables.append(variable)
        return number

    def cross(self, left: _Terms, operator: str, node: Node) -> _Terms:
        right = self.expand(node)
        if left == right and len(left) == 1:
            raise node.place.error(f"a term can't be crossed with itself. For the square, write I({shallow(node)}^2).")
        if operator == ":":
            return _interactions(left, right)
        if operator == "*":
            return _distinct([*left, *right, *_interactions(left, right)])
        if operator == "/":
            return _distinct([*left, *_interactions([frozenset().union(*left)], right)])
        return _interactions(left, [frozenset().union(*right)])

    def power(self, node: Node, base: Node, exponent: Node) -> _Terms:
        terms = crossed = self.expand(base)
        order = exponent.value if isinstance(exponent, Constant) else None
        if len(terms) < 2 or not isinstance(order, float) or order < 1 or order % 1 != 0:
            message = (
                f"among terms, ^ crosses a sum with itself, as in (a + b)^2. For a power, write I({shallow(node)})."
            )
            raise node.place.error(message)
        for _ in range(min(int(order), len(terms)) - 1):
            crossed = _interactions(terms, crossed)
        return crossed

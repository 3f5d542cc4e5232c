"""An expression's value on a table, in two stages.

`bind` writes into the tree whatever it learns from the training rows: scale(x) becomes
scale(x, center = 7.5, scale = 5.9). `evaluate` then gives any row, old or new, the same coding.
"""

import inspect
from dataclasses import replace
from types import NoneType, UnionType
from typing import Any, get_args

import numpy as np

from service.numerics.arrays import Bools, Floats
from service.numerics.dates import written_date
from service.numerics.errors import InputError, listed, quoted, suggestion
from service.numerics.formula.functions import FUNCTIONS
from service.numerics.formula.functions.calendar import SUMMARIES_THAT_ARE_DATES, with_dates
from service.numerics.formula.functions.logic import constant_column
from service.numerics.formula.functions.registry import ArgumentError, Constants, Function, Numbers, name_in_table
from service.numerics.formula.syntax import NAME, Call, Constant, Name, Node, column_names, walk
from service.numerics.limits import check_size, check_time
from service.numerics.table import Column, Fault, Table

_NO_DATA = Table.of({}, 1)


def compute(node: Node, table: Table) -> Column:
    """Bind to all rows, and evaluate."""
    return evaluate(bind(node, table, np.ones(len(table), dtype=bool)), table)


def learns(node: Node) -> bool:
    return isinstance(node, Call) and any(function.learn or function.summary for function in _functions_in(node))


def uses_other_rows(node: Node) -> bool:
    return any(function.uses_other_rows for function in _functions_in(node))


def bind(node: Node, table: Table, training: Bools, frequency: Floats | None = None) -> Node:
    """With `frequency`, it learns from each training row as often as the row occurs."""
    if not isinstance(node, Call) or not learns(node):
        return node
    call = replace(
        node,
        arguments=tuple(bind(argument, table, training, frequency) for argument in node.arguments),
        keywords=tuple((name, bind(value, table, training, frequency)) for name, value in node.keywords),
    )
    function = FUNCTIONS.get(name_in_table(call))
    if function is None or not (function.learn or function.summary):
        return call

    given = _match(call, function).arguments
    columns = {name: evaluate(part, table) for name, part in given.items() if _takes_rows(function, name)}
    for column in columns.values():
        training = training & ~column.check(table.rows[training]).missing
    if not training.any():
        raise call.place.error(f"{node} has no values to work on.", "invalid_data")
    rows = np.flatnonzero(training)
    if frequency is not None:
        check_size("rows", frequency[rows].sum(), f"rows, written out, for {node}", "State its constants instead.")
        rows = np.repeat(rows, frequency[rows].astype(np.intp))
    values = {
        name: _as_argument(function, name, columns[name].take(rows), part)
        if name in columns
        else _constant(part, _annotation(function, name))
        for name, part in given.items()
    }
    learned = _call(node, function.learn or function.apply, **values)
    if function.summary:
        is_date = call.function in SUMMARIES_THAT_ARE_DATES and columns["x"].is_date
        return Call("as.Date" if is_date else "(", (_literal(learned),), place=call.place)
    (_, first), *others = {**given, **{name: _literal(value) for name, value in learned.items()}}.items()
    return replace(call, arguments=(first,), keywords=tuple(others))


def evaluate(node: Node, table: Table) -> Column:
    if isinstance(node, Name):
        if node.name in table.readers:
            return table.column(node.name)
        if node.name == "pi":
            return constant_column(np.pi, len(table))
        raise unknown_column(node, table)
    if isinstance(node, Constant):
        if isinstance(node.value, float) and np.isinf(node.value):
            raise node.place.error("an infinite number can stand only among the limits of classes.")
        return constant_column(node.value, len(table))
    if not isinstance(node, Call):
        raise node.place.error("`.` stands for columns only as a term of a formula.")

    check_time()
    function = _function(node)
    matched = _match(node, function)
    columns: list[Column] = []

    def value_of(name: str, part: Node) -> Any:
        if not _takes_rows(function, name):
            return _constant(part, _annotation(function, name))
        columns.append(evaluate(part, table))
        return _as_argument(function, name, columns[-1], part)

    for name, part in matched.arguments.items():
        several = isinstance(part, tuple)
        matched.arguments[name] = tuple(value_of(name, item) for item in part) if several else value_of(name, part)
    rows = {"rows": table.rows} if "rows" in function.signature.parameters else {}
    result = _call(node, function.apply, *matched.args, **matched.kwargs, **rows)
    column = result if isinstance(result, Column) else Column("number", result)
    if function.uses_other_rows:
        for argument in columns:
            argument.check(table.rows)
    if function.selects or function.uses_other_rows:
        return column
    return with_dates(name_in_table(node), columns, _within_domain(column, columns, node, table))


def unknown_column(node: Name, table: Table) -> InputError:
    error = table.lacks(node.name)
    return node.place.error("t" + error.message[1:], error.code, column=node.name)


def as_numbers(column: Column, node: Node) -> Floats:
    """The values of a column that must hold one number for each row."""
    if column.kind == "text" and not column.missing.all():
        example = column.levels()[0]
        remedy = "as.Date()" if written_date(example) else "as.numeric()" + " for its codes" * bool(column.codes)
        message = f"{node} is text, such as {quoted(example)}, where numbers are needed. Compare it, or use {remedy}."
        raise node.place.error(message, "invalid_data")
    if column.values.ndim == 2:
        raise node.place.error(f"{node} has several columns, so it can only be a term of a formula.")
    return np.full(len(column.values), np.nan) if column.kind == "text" else column.values


def as_single(column: Column, node: Node) -> Column:
    """A column of any kind, but not a matrix."""
    if column.kind != "text":
        as_numbers(column, node)
    return column


def _within_domain(result: Column, arguments: list[Column], call: Call, table: Table) -> Column:
    """Missing in, missing out; any other value that is not finite is a fault."""
    missing = np.zeros(len(table), dtype=bool)
    for argument in arguments:
        missing |= argument.missing
    finite = np.isfinite(result.values)
    outside = ~missing & ~(finite.all(axis=1) if finite.ndim == 2 else finite)

    def error(row: int) -> InputError:
        values = [argument.take(table.rows == row).texts()[0] for argument in arguments]
        needs = _function(call).domain or "a result small enough to hold"
        remedy = "Shift or recode the value, or leave the row out with `where` or `exclude_rows`."
        message = f"{call} is undefined in row {row}, for {listed(values)}: it needs {needs}. {remedy}"
        return call.place.error(message, "invalid_data", row=row)

    faults = tuple(dict.fromkeys(fault for argument in arguments for fault in argument.faults))
    values = result.values
    if (missing | outside).any():
        values = values.copy()
        values[missing | outside] = np.nan
    return replace(
        result, values=values, faults=faults + ((Fault(table.rows[outside], error),) if outside.any() else ())
    )


def _functions_in(node: Node) -> list[Function]:
    names = (name_in_table(part) for part in walk(node) if isinstance(part, Call))
    return [FUNCTIONS[name] for name in names if name in FUNCTIONS]


def _function(call: Call) -> Function:
    if name_in_table(call) in FUNCTIONS:
        return FUNCTIONS[name_in_table(call)]
    misplaced = {
        "c": "c() lists constants, as after %in%; it can't stand for a column.",
        ":": "`:` joins terms of a formula, or whole numbers after %in%. To multiply, write *.",
        "offset": "offset() must be a term of its own in a formula.",
        "cbind": "a model has one response. For cbind(events, others) ~ x, write events ~ x, and send `family` "
        '"binomial" and `trials` "events + others". Fit several responses one at a time.',
        "Error": "in place of Error(), name the error terms in /anova's `error_terms`, or add (1 | group).",
        "interaction": "for a mean in each cell, write ~ 0 + a:b.",
        **dict.fromkeys(("relevel", "ordered", "C"), "set a factor's `reference`, `levels` or `coding` in `factors`."),
    }
    names = sorted(name for name in FUNCTIONS if NAME.fullmatch(name))
    unknown = f"there is no function {quoted(call.function)}. {suggestion(call.function, names, 'functions')}"
    raise call.place.error(misplaced.get(call.function, unknown))


def _match(call: Call, function: Function) -> inspect.BoundArguments:
    parameters = [parameter for name, parameter in function.signature.parameters.items() if name != "rows"]
    # R's Boundary.knots is boundary_knots here.
    keywords = {name.lower().replace(".", "_"): value for name, value in call.keywords}
    try:
        if len(keywords) < len(call.keywords):
            raise TypeError("an argument is named twice")
        if function.summary and keywords.get("na_rm") == Constant(True):
            del keywords["na_rm"]  # missing values are skipped in any case
        return inspect.Signature(parameters).bind(*call.arguments, **keywords)
    except TypeError as error:
        usage = ", ".join("..." if p.kind is p.VAR_POSITIONAL else p.name for p in parameters)
        raise call.place.error(f"{error}. Write {call.function}({usage}).") from None


def _call(call: Call, implementation: Any, /, *arguments: Any, **keywords: Any) -> Any:
    try:
        with np.errstate(all="ignore"):
            return implementation(*arguments, **keywords)
    except ArgumentError as error:
        raise call.place.error(f"{call}: {error}") from None


def _annotation(function: Function, parameter: str) -> Any:
    annotation = function.signature.parameters[parameter].annotation
    if isinstance(annotation, UnionType) and NoneType in get_args(annotation):
        return next(option for option in get_args(annotation) if option is not NoneType)
    return annotation


def _takes_rows(function: Function, parameter: str) -> bool:
    return _annotation(function, parameter) in (Floats, Column)


def _as_argument(function: Function, parameter: str, column: Column, node: Node) -> Column | Floats:
    return as_single(column, node) if _annotation(function, parameter) is Column else as_numbers(column, node)


def _literal(value: float | Numbers) -> Node:
    return Call("c", tuple(map(_literal, value))) if isinstance(value, tuple) else Constant(float(value))


def _constant(node: Node, wanted: Any) -> Any:
    values = _constants(node)
    if wanted == float | bool:
        wanted = bool if values and type(values[0]) is bool else float
    if wanted == Constants or (wanted == Numbers and all(type(v) is float and not np.isnan(v) for v in values)):
        return values
    if len(values) == 1:
        value = values[0]
        if type(value) is float and np.isfinite(value) and (wanted is float or (wanted is int and value % 1 == 0)):
            return wanted(value)
        if wanted in (bool, str) and type(value) is wanted:
            return value
    kinds = {int: "a whole number", float: "a number", bool: "TRUE or FALSE", str: "text in quotes"}
    raise node.place.error(f"expected {kinds.get(wanted, 'numbers, as c(1, 2)')}, found {node}.")


def _constants(node: Node) -> Constants:
    match node:
        case Constant(value):
            return (value,)
        case Call("-", (Constant(float(value)),)):
            return (-value,)
        case Call("c" | "(", items, ()):
            return tuple(value for item in items for value in _constants(item))
        case Call(":", (start, stop)):
            first, last = _constant(start, int), _constant(stop, int)
            if not 0 <= last - first <= 10_000:
                raise node.place.error("a range must go upwards, by at most 10,000.")
            return tuple(map(float, range(first, last + 1)))
    if set(column_names(node)) - {"pi"}:
        remedy = "Write TRUE or FALSE in full." if node in (Name("T"), Name("F")) else "Put text in quotes."
        raise node.place.error(f"expected a constant, found {node}. {remedy}")
    column = compute(node, _NO_DATA).check(_NO_DATA.rows)
    value = float(as_numbers(column, node)[0])
    return (bool(value) if column.kind == "logical" else value,)

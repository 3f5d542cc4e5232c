"""The axes of the reference grid: what is held at which values, and what follows from them.

A covariate's axis is a column of the data, so squares, products and derived columns follow from the held value.
A factor made by an expression, such as cut(age, 3), is an axis itself unless all that it is made from is held.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from service.numerics.arrays import Floats, Ints, as_floats
from service.numerics.dates import text_date
from service.numerics.errors import InputError, quoted, suggestion
from service.numerics.formula.design import Variable
from service.numerics.formula.evaluate import uses_other_rows
from service.numerics.formula.factors import Factor, Level, find_level
from service.numerics.formula.syntax import Call, Name, Node, column_names
from service.numerics.models.frame import Frame
from service.numerics.notices import or_default, warn
from service.numerics.table import Column


@dataclass(frozen=True, eq=False)
class Axis:
    name: str
    labels: tuple[str, ...]
    scores: Floats  # a covariate's held values, or the places of a factor's levels on a scale
    column: Column | None  # a value for each label; None for a factor that is no column
    # For a factor: the position among all its levels of each label, and of each row used.
    chosen: Ints | None = None
    observed: Ints | None = None

    @cached_property
    def codes(self) -> Ints | None:
        """The position among the labels of each row used; -1 where `at` leaves its level out."""
        if self.chosen is None or self.observed is None:
            return None
        positions = np.full(self.observed.max() + 1, -1)
        positions[self.chosen] = np.arange(len(self.chosen))
        return positions[self.observed]


class Sources:
    """Which columns each part of the model is computed from. `named` are those that the request speaks of."""

    def __init__(self, frame: Frame, named: Iterable[str]) -> None:
        self.frame, self.table = frame, frame.sample.table
        self.named = set(named)
        self.followers: dict[str, Node] = {}  # derived columns that follow from held values, in their order
        self._roots: dict[str, list[str]] = {}
        variables = frame.design.variables.values()
        for node in (*(variable.expression for variable in variables), *frame.design.offsets):
            if uses_other_rows(node):
                message = f"{node} depends on other rows, so it has no value at one point. Compute it in `derive`."
                raise node.place.error(message, "invalid_request")
        self._trace_derived()

        made = [v for v in variables if v.factor and self.column_of(v) not in self.table.readers.keys() - self._roots]
        nodes = [*(variable.expression for variable in variables if variable not in made), *frame.design.offsets]
        held = {name for node in nodes for name in self.roots(node)} | self.named
        # By label: the factors that are axes themselves. One that is a derived column gets that column's axis.
        own = [v for v in made if v.label in self.named or not held.issuperset(self.roots(v.expression))]
        self.own = {variable.label: variable for variable in own if self.column_of(variable) is None}
        self.named |= {name for name in map(self.column_of, own) if name}
        self._trace_derived()

    def _trace_derived(self) -> None:
        """A derived column is held as it stands if it is named, or if its sources can't be held in its place."""
        self.followers, self._roots = {}, {}
        steps, used = self.frame.sample.derived, self.frame.sample.used
        last = {step.name: position for position, step in enumerate(steps)}
        for position, step in enumerate(steps):
            if last[step.name] != position or step.name in self.named or uses_other_rows(step.expression):
                continue
            names = self._columns_in(step.expression)
            if all(last.get(name, -1) < position and not self.table.column(name).missing[used].any() for name in names):
                self.followers[step.name], self._roots[step.name] = step.expression, self.roots(step.expression)

    def _columns_in(self, node: Node) -> list[str]:
        return [name for name in column_names(node) if name in self.table.readers]

    def roots(self, node: Node) -> list[str]:
        return list(dict.fromkeys(root for name in self._columns_in(node) for root in self._roots.get(name, [name])))

    def axes_of(self, variable: Variable) -> list[str]:
        return [variable.label] if variable.label in self.own else self.roots(variable.expression)

    def axes_by_term(self) -> list[set[str]]:
        return [{name for v in term.variables for name in self.axes_of(v)} for term in self.frame.design.terms]

    def axis_names(self) -> list[str]:
        design = self.frame.design
        groups = [*map(self.axes_of, design.variables.values()), *map(self.roots, design.offsets)]
        return list(dict.fromkeys(name for group in groups for name in group))

    def steps_for(self, nodes: Iterable[Node]) -> dict[str, Node]:
        """The followers that these expressions need, in their order."""
        needed = {name for node in nodes for name in column_names(node)}
        for name in reversed(self.followers):
            if name in needed:
                needed.update(column_names(self.followers[name]))
        return {name: node for name, node in self.followers.items() if name in needed}

    def factor_of(self, name: str) -> Variable | None:
        variables = self.frame.design.variables.values()
        return self.own.get(name) or next((v for v in variables if v.factor and self.column_of(v) == name), None)

    def is_factor(self, name: str) -> bool:
        return bool(self.factor_of(name)) or name in self.frame.spec.factors or self.table.column(name).kind != "number"

    @staticmethod
    def column_of(variable: Variable) -> str | None:
        match variable.expression:
            case Name(name) | Call("factor" | "as.factor", (Name(name),)):
                return name
        return None


def axis_name(frame: Frame, text: str) -> str:
    """The name for what an option calls `text`: dose for factor(dose), and cut(x, 3) for cut(x,3)."""
    if text not in frame.sample.table.readers:
        for label, variable in frame.design.variables.items():
            if "".join(label.split()) == "".join(text.split()):
                return Sources.column_of(variable) or label
    return text


def require_axis(sources: Sources, name: str, option: str) -> None:
    if name not in sources.axis_names():
        choices = suggestion(name, Sources(sources.frame, ()).axis_names(), "factors and covariates")
        message = f"`{option}` names {quoted(name)}, which is no factor or covariate of the model. {choices}"
        raise InputError("invalid_request", message, option=option)


def build_axes(sources: Sources, at: Mapping[str, Sequence[Level]], low_and_high: Sequence[str]) -> dict[str, Axis]:
    """The covariates in `low_and_high` are by default held one standard deviation either side of their mean."""
    axes = {}
    for name in sources.axis_names():
        if sources.is_factor(name):
            axes[name] = _factor_axis(sources, name, at.get(name))
            continue
        mean, spread = sources.frame.mean_and_spread(name)
        default = [mean - spread, mean + spread] if name in low_and_high and spread > 0 else [mean]
        stated = or_default(f"at.{name}", at.get(name), default)
        if is_date := sources.table.column(name).is_date:
            stated = [_days(value) for value in stated]
        if any(isinstance(value, str | bool) and value != "mean" for value in stated):
            message = f'{name} is a covariate, so `at` takes {"dates" if is_date else "numbers"} or "mean" for it.'
            raise InputError("invalid_request", message, option="at")
        values = as_floats([mean if value == "mean" else value for value in stated])
        column = Column("number", values).as_date() if is_date else Column("number", values)
        axes[name] = Axis(name, tuple(map(str, column.texts())), values, column)
    for axis in axes.values():
        if len(set(axis.labels)) < len(axis.labels):
            raise InputError("invalid_request", f"`at` gives {axis.name} one value twice. Drop one.", option="at")
    _warn_of_followers(sources, axes, at)
    return axes


def _factor_axis(sources: Sources, name: str, stated: Sequence[Level] | None) -> Axis:
    frame, variable = sources.frame, sources.factor_of(name)
    used = np.flatnonzero(frame.sample.used)
    if variable and variable.factor:
        factor, codes = variable.factor, frame.values[variable.label][used]
    else:  # a column of text inside an expression, where a missing value may be a case of its own
        column = sources.table.column(name).take(used)
        levels = (*column.levels(), *["(missing)"] * bool(column.as_text().missing.any()))
        factor = Factor(levels, tuple(map(float, range(1, len(levels) + 1))))
        codes = np.nan_to_num(factor.codes(column), nan=len(levels) - 1)

    chosen = np.arange(len(factor.levels))
    if stated is not None:
        chosen = np.array([find_level(level, factor.levels, name, "at") for level in stated])
    labels, scores = tuple(factor.levels[code] for code in chosen), as_floats(factor.scores)[chosen]
    axis = Axis(name, labels, scores, None, chosen, codes.astype(np.intp))
    if name in sources.own:
        return axis
    examples = used[np.unique(codes, return_index=True)[1]]
    return replace(axis, column=replace(sources.table.column(name).take(examples[chosen]), faults=()))


def _warn_of_followers(sources: Sources, axes: Mapping[str, Axis], at: Mapping[str, object]) -> None:
    """Other programs would see such a column as data, and hold it at its own mean."""
    variables = sources.frame.design.variables.values()
    in_formula = {name for variable in variables for name in column_names(variable.expression)}
    for name, node in sources.followers.items():
        hidden = [root for root in sources.roots(node) if root not in in_formula and root not in at]
        held = [root for root in sources.roots(node) if root in axes and axes[root].codes is None]
        if name in in_formula and held and sources.factor_of(name):
            message = f"{name} takes its level from the held value of {', '.join(held)}."
            warn("derived_from_held", f"{message} To average over its levels instead, list them in `at`.")
        elif name in in_formula and set(held) & set(hidden):
            message = f"{name} is computed from the held value of {', '.join(hidden)}."
            warn("derived_from_held", f'{message} To hold {name} at its own mean, give it "mean" in `at`.')


def _days(value: Level) -> Level:
    return text_date(value) if isinstance(value, str) and not np.isnan(text_date(value)) else value

"""Which rows belong together: the groups of the random terms, and the subjects and times of `repeated`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.numerics.arrays import EPSILON, Floats, Ints, as_floats, norm
from service.numerics.dates import text_date
from service.numerics.errors import InputError, listed, quoted
from service.numerics.formula.design import Design
from service.numerics.formula.evaluate import as_single, bind, evaluate
from service.numerics.formula.factors import FactorSpec, learn_factor, level_positions, level_text
from service.numerics.formula.terms import Formula, RandomTerm, term_label
from service.numerics.models.frame import Frame, frame_of
from service.numerics.models.least_squares import digits_of
from service.numerics.models.linear import LinearFit, fit_linear
from service.numerics.models.mixed.spec import RepeatedSpec
from service.numerics.models.mixed.structures import depends_on_spacing
from service.numerics.models.sample import Sample
from service.numerics.models.spec import DataSpec
from service.numerics.notices import collect, warn
from service.numerics.table import Column, text_number

MOST_TIMES = 500
# Fewer rows than this beyond the rank may agree by chance, as scores do.
_LEAST_SPARE_ROWS = 4


@dataclass(frozen=True)
class Grouping:
    """A random term on the rows used. Its columns are made orthogonal, so that units and origins play no part."""

    term: RandomTerm
    design: Design
    levels: list[str]
    codes: Ints
    columns: Floats  # weighted, with a mean square of one
    to_effects: Floats  # from effects of `columns` to those of the term as it is written
    digits: float  # that doubles keep of a new row's columns

    @property
    def label(self) -> str:
        return term_label(self.term.group)

    @property
    def width(self) -> int:
        return self.design.width


@dataclass(frozen=True)
class Visits:
    spec: RepeatedSpec
    subjects: Ints
    codes: Ints  # each row's time, among `times`
    times: list[str]  # those that a row used has, in order
    places: Ints  # of `times` in `order`
    order: list[str]  # with the times that leave a gap
    order_is_stated: bool

    @cached_property
    def rows_by_subject(self) -> list[Ints]:
        """For each number of visits, the rows of the subjects who have so many: subjects x visits, in time order."""
        rows = np.lexsort((self.codes, self.subjects))
        sizes = np.bincount(self.subjects)[self.subjects[rows]]
        return [rows[sizes == size].reshape(-1, size) for size in np.unique(sizes)]

    @property
    def neighbours(self) -> int:
        """How many pairs of one subject's rows are one step apart."""
        return sum(int((np.diff(self.places[self.codes[rows]]) == 1).sum()) for rows in self.rows_by_subject)


@dataclass(frozen=True)
class Layout:
    """The rows used, in the coordinates of their least-squares fit."""

    ordinary: LinearFit
    data: Floats  # weighted: an orthonormal basis of X, and then the least-squares residuals over their sigma
    frequency: Floats
    groupings: Sequence[Grouping]
    visits: Visits | None

    @cached_property
    def partitions(self) -> list[Ints]:
        return [grouping.codes for grouping in self.groupings] + ([self.visits.subjects] if self.visits else [])

    @cached_property
    def blocks(self) -> Ints:
        """For each row, a number that it shares with every row that it is linked to. Blocks are independent."""
        coarsest = min(self.partitions, key=np.max, default=np.arange(len(self.data)))
        if all(is_nested(codes, coarsest) for codes in self.partitions):
            return coarsest
        from scipy.sparse import coo_array, csgraph

        starts = np.cumsum([0, *(codes.max() + 1 for codes in self.partitions)])
        nodes = np.array(self.partitions) + starts[:-1, None]
        links = coo_array((np.ones(nodes[1:].size), (nodes[:-1].ravel(), nodes[1:].ravel())), (starts[-1],) * 2)
        return np.asarray(csgraph.connected_components(links, directed=False)[1][nodes[0]], dtype=np.intp)

    @property
    def block_count(self) -> int:
        return int(self.blocks.max()) + 1

    @property
    def has_subjects(self) -> bool:
        """Whether the blocks are the levels of one grouping, in which all others are nested."""
        return any(codes.max() + 1 == self.block_count for codes in self.partitions)


def per_level(codes: Ints, values: Ints) -> Ints:
    """For each level, the value at one of its rows."""
    found = np.zeros(codes.max() + 1, dtype=np.intp)
    found[codes] = values
    return found


def is_nested(inner: Ints, outer: Ints) -> bool:
    return np.array_equal(per_level(inner, outer)[inner], outer)


def lay_out(formula: Formula, sample: Sample, spec: DataSpec, repeated: RepeatedSpec | None) -> Layout:
    table = sample.table
    nodes = {str(node): node for term in formula.random for node in term.group}
    labels = {
        label: as_single(evaluate(bind(node, table, sample.used), table), node).as_text()
        for label, node in nodes.items()
    }
    if repeated:
        labels |= {name: table.column(name).as_text() for name in (repeated.subject, repeated.time)}
    formulas = [formula, *(Formula(formula.response, term.intercept, term.terms) for term in formula.random)]
    # A row that one of the formulas lacks a value for is lost to all of them.
    frames: list[Frame] = []
    while not frames or frames[0].sample.counts != sample.counts:
        frames = []
        for part in formulas:
            frames.append(frame_of(part, sample, spec, labels))
            sample = frames[-1].sample

    ordinary = fit_linear(frames[0])
    if not ordinary.sse or not ordinary.basis.rank:
        cause = "fit every row exactly, so no variance is left to divide" if ordinary.basis.rank else "are all zero"
        raise InputError("invalid_data", f"The fixed terms {cause}. Check the columns, drop terms or add rows.")
    fitted, residuals = ordinary.cases(sample.used)
    data = np.column_stack([fitted.directions, residuals / ordinary.sigma])
    data *= np.sqrt(sample.weights[sample.used])[:, None]
    groupings = [
        _grouping(term, frame, [labels[str(node)] for node in term.group])
        for term, frame in zip(formula.random, frames[1:], strict=True)
    ]
    visits = _visits(repeated, sample, spec) if repeated else None
    return Layout(ordinary, data, sample.frequency[sample.used], groupings, visits)


def levels_of(label: str, columns: Sequence[Column], sample: Sample) -> tuple[Ints, list[str]]:
    """The combinations that occur in the rows used, in order, and each row's position among them."""
    codes, names = np.zeros(int(sample.used.sum()), dtype=np.intp), [""]
    for index, column in enumerate(columns):
        text = column.as_text().take(sample.used)
        levels = text.levels()
        position = {level: place for place, level in enumerate(levels)}
        own = text.by_label(position.get(level, np.nan) for level in text.labels).astype(np.intp)
        cells, codes = np.unique(codes * len(levels) + own, return_inverse=True)
        pairs = (divmod(cell, len(levels)) for cell in cells.tolist())
        names = [f"{names[outer]}:{levels[inner]}" if index else levels[inner] for outer, inner in pairs]
    if len(names) < 2:
        message = f"{label} has only the level {quoted(names[0])} in the rows used. A covariance needs two or more."
        raise InputError("invalid_data", message, column=label)
    return codes, names


def _grouping(term: RandomTerm, frame: Frame, group: Sequence[Column]) -> Grouping:
    sample = frame.sample
    codes, levels = levels_of(term_label(term.group), group, sample)
    with collect():
        own = fit_linear(frame)
    if own.basis.aliased.any():
        names = listed(np.array(frame.design.names)[own.basis.aliased])
        message = f"In {term}, {names} is constant or a combination of the other effects. Take it out."
        raise InputError("not_estimable", message, option="formula")
    size = math.sqrt(sample.n)
    columns = own.at_rows(sample.used).directions * (size * np.sqrt(sample.weights[sample.used]))[:, None]
    to_effects = size * as_floats(own.basis.directions(np.eye(frame.design.width)))
    return Grouping(term, frame.design, levels, codes, columns, to_effects, digits_of(EPSILON * own.basis.condition))


def _visits(repeated: RepeatedSpec, sample: Sample, spec: DataSpec) -> Visits:
    if repeated.subject == repeated.time:
        raise InputError("invalid_request", "`subject` and `time` must be different columns.", option="repeated")
    if (sample.frequency[sample.used] > 1).any():
        message = "A `frequency` above 1 gives a subject two rows at one time. Send each subject's own rows."
        raise InputError("invalid_request", message, option="frequency")
    column = sample.table.column(repeated.time)
    subjects, names = levels_of(repeated.subject, [sample.table.column(repeated.subject)], sample)
    codes, present = levels_of(repeated.time, [column], sample)
    if len(present) > MOST_TIMES:
        message = f"{repeated.time} has {len(present):,} levels; the limit is {MOST_TIMES}. Use the scheduled visit."
        raise InputError("limit_exceeded", message, option="repeated")

    declared = spec.factors.get(repeated.time, FactorSpec()).levels
    with collect() as remarks:
        factor = learn_factor(repeated.time, column.take(sample.used), FactorSpec(levels=declared))
    for remark in remarks.warnings:
        if remark.code in ("similar_levels", "level_looks_missing"):
            warn(remark.code, remark.message)
    if declared is None:
        order = column.take(~sample.held_out).levels()  # a visit whose responses are all missing still took its turn
        places = np.array(level_positions(present, order, by_value=False))
    else:
        order = [level_text(level) for level in declared]
        places = np.array([int(factor.scores[factor.levels.index(time)]) - 1 for time in present])
    ranks = np.argsort(places)
    times, codes = [present[rank] for rank in ranks], np.argsort(ranks)[codes]

    cells = subjects * len(times) + codes
    if (twice := np.flatnonzero(np.bincount(np.unique(cells, return_inverse=True)[1]) > 1)).size:
        cell = int(np.unique(cells)[twice[0]])
        rows = sample.table.rows[sample.used][cells == cell].tolist()
        subject, time = quoted(names[cell // len(times)]), quoted(times[cell % len(times)])
        others = f" So do {len(twice) - 1} more pairs of subject and time." if len(twice) > 1 else ""
        message = (
            f"Rows {listed(rows)} all have {repeated.subject} {subject} and {repeated.time} {time}.{others} "
            "Keep one row for each subject and time, with `where` or `exclude_rows`."
        )
        raise InputError("invalid_data", message, option="repeated", row=rows[1])
    is_stated = declared is not None or (column.kind == "text" and column.ordered)
    return Visits(repeated, subjects, codes, times, places[ranks], order, is_stated)


def exactly_fitted_times(layout: Layout) -> str | None:
    """What to say if the fixed terms leave no error at some time, as when the baseline's rows have a change of 0."""

    def is_exact(rows: Ints) -> bool:
        basis, residuals = layout.data[rows, :-1], layout.data[rows, -1]
        solution, _, rank, _ = np.linalg.lstsq(basis, residuals, rcond=1e-10)
        return bool(len(rows) >= rank + _LEAST_SPARE_ROWS and norm(residuals - basis @ solution) < 1e-9)

    if not (visits := layout.visits):
        return None
    by_time = np.split(np.argsort(visits.codes, kind="stable"), np.cumsum(np.bincount(visits.codes))[:-1])
    enough = layout.data.shape[1] + _LEAST_SPARE_ROWS  # to clear an ordinary time at little cost
    exact = [
        time for time, rows in zip(visits.times, by_time, strict=True) if is_exact(rows[:enough]) and is_exact(rows)
    ]
    if not exact:
        return None
    return (
        f"At {visits.spec.time} {listed(map(quoted, exact))} the response is constant, or follows exactly from the "
        "fixed terms, so it has no error. If that is the baseline, leave its rows out with `where`."
    )


def remark_on_order(visits: Visits, structure: str) -> None:
    """Where a structure rests on an order or a spacing that the caller has not stated and the labels belie."""
    if visits.order_is_stated or not (depends_on_spacing(structure) or structure == "antedependence"):
        return
    time, order = visits.spec.time, listed(map(quoted, visits.order))
    numbers = as_floats([text_number(level) for level in visits.order])
    days = as_floats([text_date(level) for level in visits.order])
    if np.isnan(numbers).any() and (np.diff(days) > 0).all():
        numbers = days
    if np.isnan(numbers).any():
        pieces = [re.split(r"([0-9]+(?:\.[0-9]+)?)", level.casefold()) for level in visits.order]
        if any(len(piece) != 3 or piece[::2] != pieces[0][::2] or piece[0].endswith(" -") for piece in pieces):
            message = f"{structure} takes the levels of {time} in the order {order}."
            warn("time_order_assumed", f"{message} If that is not their order in time, list them in `factors`.")
            return
        numbers = as_floats([float(piece[1]) for piece in pieces])
    if depends_on_spacing(structure) and not np.allclose(np.diff(numbers), numbers[1] - numbers[0], atol=0):
        message = f"{structure} takes each step of {time} as equal: {order}."
        warn("uneven_times", f"{message} To leave a gap for a time that no row has, list it in `factors`.")

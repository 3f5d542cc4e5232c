"""The reference grid (Searle, Speed and Milliken, 1980): for each mean, the average of the design's rows.

A term is averaged over its own axes alone, so factors that do not interact are never crossed.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from service.numerics.arrays import Bools, Floats, Ints, Reals, as_floats
from service.numerics.errors import InputError, listed
from service.numerics.formula.design import Term, Variable
from service.numerics.formula.evaluate import evaluate
from service.numerics.formula.exact import extended_value
from service.numerics.formula.factors import in_declared_order
from service.numerics.formula.syntax import Node
from service.numerics.inference.means.axes import Axis, Sources
from service.numerics.inference.means.derivatives import Differentiation, require_slope
from service.numerics.inference.means.nesting import GRID_REMEDY, Block, build_blocks
from service.numerics.inference.means.rows import GridRows
from service.numerics.limits import check_size, check_time
from service.numerics.models.fit import Fit
from service.numerics.notices import collect, warn
from service.numerics.precision import extend, precise
from service.numerics.table import Table

Points = dict[str, Ints]  # by an axis's name, the position along it of each point
_ERROR_OF_SLOPES, _ERROR_OF_DIFFERENCED_SLOPES = 1e-14, 3e-8  # as shares of a row


class ReferenceGrid:
    """A mean for each combination of the axes `kept`, the first changing fastest."""

    def __init__(
        self, fit: Fit, sources: Sources, axes: Mapping[str, Axis], kept: Sequence[str], proportional: bool
    ) -> None:
        self.fit, self.sources, self.axes, self.kept, self.proportional = fit, sources, axes, kept, proportional
        self.size = math.prod(len(axes[name].labels) for name in kept)
        self.extended = fit.takes_extended(self.size**2)  # with the pairs
        check_size("grid_size", self.size, "means", GRID_REMEDY)
        check_size("matrix_cells", self.size * fit.design.width, "cells in one matrix", GRID_REMEDY)
        self.cells: Points = dict(zip(kept, _product([len(axes[name].labels) for name in kept]), strict=True))
        self.blocks = build_blocks(sources, axes, kept)
        self._differenced: set[str] = set()

    def rows(self, fit: Fit, slope_of: str | None = None) -> GridRows:
        """Of the means, or of their slopes. `fit` is this grid's, in the arithmetic that is wanted."""
        matrix = self._matrix(slope_of)
        error = 0.0 if slope_of is None else _ERROR_OF_DIFFERENCED_SLOPES if self._differenced else _ERROR_OF_SLOPES
        return GridRows(fit, matrix, self._exists(), self._lacking(slope_of), error)

    def _exists(self) -> Bools:
        """False for a cell that nesting rules out."""
        found = np.ones(self.size, dtype=bool)
        for block in self.blocks:
            points = dict(zip(block.names, block.points.T, strict=True))
            found &= np.isin(self._cell(self.cells, block.names, self.size), self._cell(points, block.names, 1))
        return found

    def _lacking(self, slope_of: str | None) -> Ints:
        """A number for the levels of crossed factors that a cell lacks, as when one arm's subjects are all women."""
        terms = self.sources.axes_by_term()
        involved = {name for names in terms if slope_of is None or slope_of in names for name in names}
        lacked = [np.zeros((self.size, 1), dtype=bool)]
        for block in self.blocks:
            if (crossed := block.crossed_with(self.kept)) and involved & set(block.names) - set(self.kept):
                points = dict(zip(block.names, block.points.T, strict=True))
                levels = np.unique([points[name] for name in crossed], axis=1, return_inverse=True)[1].ravel()
                cells, count = self._cell(self.cells, block.names, self.size), levels.max() + 1
                check_size("matrix_cells", self.size * count, "cells in one matrix", GRID_REMEDY)
                present = self._cell(points, block.names, len(levels)) * count + levels
                lacked.append(~np.isin(cells[:, None] * count + np.arange(count), present))
        if len(lacked) == 1:
            return np.zeros(self.size, dtype=np.intp)
        patterns = np.hstack(lacked)
        return np.where(patterns.any(axis=1), np.unique(patterns, axis=0, return_inverse=True)[1].ravel() + 1, 0)

    @precise
    def _matrix(self, slope_of: str | None) -> Reals:
        """A row for each mean, or for its derivative: a column for each coefficient, and last the offset."""
        design = self.fit.design
        matrix = self._cast(np.zeros((self.size, design.width + 1)))
        if design.has_intercept_column and slope_of is None:
            matrix[:, 0] += 1
        for term in design.terms:
            names = [name for variable in term.variables for name in self.sources.axes_of(variable)]
            columns = partial(self._term, term, slope_of)
            matrix[:, design.columns[term.label]] = self._average(names, columns, term.width)
        for node in design.offsets:
            matrix[:, -1:] += self._average(self.sources.roots(node), partial(self._offset, node, slope_of), 1)
        return matrix

    def _average(self, names: Sequence[str], columns: Callable[[Points, int], Reals], width: int) -> Reals:
        check_time(GRID_REMEDY)
        blocks = [block for block in self.blocks if set(block.names) & set(names)]
        size = math.prod(len(block.points) for block in blocks)
        check_size("grid_size", size, "points in the reference grid", GRID_REMEDY)
        check_size("matrix_cells", size * width, "cells in one matrix", GRID_REMEDY)
        points: Points = {}
        weights = self._cast(np.ones(size))
        for block, index in zip(blocks, _product([len(block.points) for block in blocks]), strict=True):
            points.update(zip(block.names, block.points[index].T, strict=True))
            if not self.proportional:
                weights = weights / self._cast(block.divisors[index])
        if self.proportional:
            weights = self._proportions(blocks, points, size)

        cell = self._cell(points, list(points), size)
        count = math.prod(len(self.axes[name].labels) for name in self.kept if name in points)
        totals, sums = self._cast(np.zeros(count)), self._cast(np.zeros((count, width)))
        np.add.at(totals, cell, weights)
        if not totals.any():
            message = "No row used has the levels that `at` chooses, so they have no proportions. Weight them equally."
            raise InputError("invalid_request", message, option="weighting")
        shares = weights / np.where(totals == 0, 1, totals)[cell]
        # The grid is not the data: a remark that a comparison finds no row would mislead.
        with collect() as remarks, np.errstate(all="ignore"):
            np.add.at(sums, cell, columns(points, size) * shares[:, None])
        for remark in remarks.warnings:
            if remark.code == "slope_at_break":
                warn(remark.code, remark.message)
        if not np.isfinite(as_floats(sums)).all():
            raise InputError("invalid_request", "The held values are too large. Change `at`.", option="at")
        return sums[self._cell(self.cells, list(points), self.size)]

    def _cell(self, points: Points, among: Sequence[str], size: int) -> Ints:
        """A number for each point's combination of the kept axes that are `among` these."""
        cell = np.zeros(size, dtype=np.intp)
        for name in self.kept:
            if name in among:
                cell = cell * len(self.axes[name].labels) + points[name]
        return cell

    def _proportions(self, blocks: Sequence[Block], points: Points, size: int) -> Reals:
        """The factors averaged over are counted jointly, but one that is nested with a kept one within its parents."""
        weights, free = self._cast(np.ones(size)), []
        for block in blocks:
            tied = block.tied_to(self.kept)
            free += [name for name in block.names if name not in tied and self.axes[name].codes is not None]
            for names, outer in block.layers(self.kept):
                weights = weights * self._cast(self._observed(points, [*names, *outer]))
                if outer:
                    weights = weights / self._cast(np.maximum(self._observed(points, outer), 1))
        return weights * self._cast(self._observed(points, free)) if free else weights

    def _observed(self, points: Points, names: Sequence[str]) -> Floats:
        """How many observations have each point's levels of these factors. Precision weights play no part."""
        sample = self.fit.outline.sample
        weights = sample.frequency[sample.used]
        for axis in self.axes.values():
            if axis.codes is not None and axis.name not in self.kept:
                weights = weights * (axis.codes >= 0)
        keys = np.zeros(len(weights) + len(points[names[0]]), dtype=np.intp)
        for axis in map(self.axes.__getitem__, names):
            assert axis.codes is not None
            codes = np.append(axis.codes, points[axis.name]) + 1
            keys = np.unique(keys * (len(axis.labels) + 1) + codes, return_inverse=True)[1]
        return as_floats(np.bincount(keys[: len(weights)], weights, keys.max() + 1)[keys[len(weights) :]])

    def _term(self, term: Term, slope_of: str | None, points: Points, size: int) -> Reals:
        computed = [variable.expression for variable in term.variables if variable.label not in self.sources.own]
        table, moving = self._table(computed, slope_of, points, size)
        values = {variable.label: self._values(variable, table, points) for variable in term.variables}
        if slope_of is None:
            return term.matrix(values, self.extended)
        total = self._cast(np.zeros((size, term.width)))
        for variable in term.variables:  # the product rule
            if variable.factor and variable.label not in self.sources.own:
                moving.warn_if_at_break(variable.expression)
            elif not variable.factor and moving.moves(variable.expression):
                rate = require_slope(variable.expression, moving.of(variable.expression))
                total = total + term.matrix({**values, variable.label: rate}, self.extended)
        return total

    def _offset(self, node: Node, slope_of: str | None, points: Points, size: int) -> Reals:
        table, moving = self._table([node], slope_of, points, size)
        values = self._numbers(node, table)
        return (values if slope_of is None else require_slope(node, moving.of(node)))[:, None]

    def _table(
        self, nodes: Sequence[Node], slope_of: str | None, points: Points, size: int
    ) -> tuple[Table, Differentiation]:
        """The points as rows of data, with the derived columns that the expressions need."""
        columns = {name: self.axes[name].column for name in points}
        table = Table.of({name: column.take(points[name]) for name, column in columns.items() if column}, size)
        rates = {slope_of: self._cast(np.ones(size))} if slope_of else {}
        spread = self.fit.outline.mean_and_spread(slope_of)[1] if slope_of in points and slope_of else 0.0
        for name, node in self.sources.steps_for(nodes).items():
            moving = Differentiation(table, rates, spread or 1.0, self.extended, self._differenced)
            if moving.moves(node):
                rates[name] = moving.of(node)
            column = in_declared_order(evaluate(node, table), self.fit.outline.spec.factors.get(name))
            table = table.with_column(name, column)
        return table, Differentiation(table, rates, spread or 1.0, self.extended, self._differenced)

    def _values(self, variable: Variable, table: Table, points: Points) -> Reals:
        if variable.label in self.sources.own:
            chosen = self.axes[variable.label].chosen
            assert chosen is not None
            return as_floats(chosen[points[variable.label]])
        if variable.factor:
            return _defined(variable.expression, variable.values(evaluate(variable.expression, table)), table)
        return self._numbers(variable.expression, table)

    def _numbers(self, node: Node, table: Table) -> Reals:
        values = _defined(node, evaluate(node, table).values, table)
        return extended_value(node, table) if self.extended else values

    def _cast(self, values: Floats) -> Reals:
        return extend(values) if self.extended else values


def _defined(node: Node, values: Floats, table: Table) -> Floats:
    undefined = np.isnan(values).reshape(len(table), -1).any(axis=1)
    if undefined.any():
        point = table.take(np.flatnonzero(undefined)[:1])
        where = listed(f"{name} = {point.column(name).texts()[0] or 'missing'}" for name in table.names)
        message = f"{node} is undefined, or is a level that the data lack, at {where}. Choose other values with `at`."
        raise InputError("invalid_request", message, option="at")
    return values


def _product(sizes: Sequence[int]) -> list[Ints]:
    """For each size, its position in every combination; the first changes fastest."""
    numbers = np.arange(math.prod(sizes))
    return [numbers // math.prod(sizes[:place]) % size for place, size in enumerate(sizes)]

"""The Design: variables that remember their levels and constants, and the columns that terms make of them."""

from collections.abc import Mapping, Sequence

import numpy as np

from service.numerics.arrays import Floats, Reals
from service.numerics.errors import InputError, quoted, suggestion
from service.numerics.formula.evaluate import as_numbers, evaluate
from service.numerics.formula.factors import Factor
from service.numerics.formula.syntax import Name, Node
from service.numerics.formula.terms import Formula, parse_term
from service.numerics.limits import check_size
from service.numerics.precision import extend, precise
from service.numerics.read_only import once, read_only
from service.numerics.table import Column, Table

INTERCEPT = "(Intercept)"
# By a variable's label: its numbers for each row or, for a factor, the position of each row's level.
Values = Mapping[str, Reals]


@read_only()
class Variable:
    label: str  # as written
    expression: Node  # with what it learned from the training rows
    factor: Factor | None = None
    parts: tuple[str, ...] = ()  # labels for the columns of a basis such as poly(x, 2)

    def values(self, column: Column) -> Floats:
        if self.factor:
            return self.factor.codes(column)
        return column.values if self.parts else as_numbers(column, self.expression)


class Term:
    def __init__(self, variables: tuple[Variable, ...], in_full: frozenset[str] = frozenset()) -> None:
        self.variables = variables
        # Labels of the factors that get a column for every level, because no other term supplies their margin.
        self.in_full = in_full
        labels, factors, self.width = [], [], 1
        for variable in variables:
            labels.append(variable.label)
            if variable.factor:
                factors.append(variable.label)
            if variable.factor or variable.parts:
                self.width *= self._width_of(variable)
        self.label, self.labels, self.factors = ":".join(labels), frozenset(labels), frozenset(factors)
        self.covariates = self.labels - self.factors

    def contains(self, other: "Term") -> bool:
        """As SAS defines it: the same covariates, and more factors."""
        return self.covariates == other.covariates and self.factors > other.factors

    def coding(self, variable: Variable) -> Floats:
        """The matrix from a variable's levels, or its own columns, to the columns that it brings to this term."""
        if variable.factor and variable.label not in self.in_full:
            return variable.factor.contrasts
        return np.eye(self._width_of(variable))

    @property
    def names(self) -> list[str]:
        """The first variable changes fastest, as in R."""
        if not self.factors and len(self.variables) == 1 and not self.variables[0].parts:
            return [self.label]
        names = [""]
        for variable in self.variables:
            pieces = [f"{variable.label}[{part}]" for part in self._parts(variable)] or [variable.label]
            names = pieces if names == [""] else [f"{name}:{piece}" for piece in pieces for name in names]
        return names

    def _parts(self, variable: Variable) -> Sequence[str]:
        if variable.factor:
            return variable.factor.levels if variable.label in self.in_full else variable.factor.contrast_labels
        return variable.parts

    def _width_of(self, variable: Variable) -> int:
        return len(self._parts(variable)) or 1

    def matrix(self, values: Values, extended: bool) -> Reals:
        product = None
        for variable in self.variables:
            block = values[variable.label]
            if variable.factor:
                coding = self.coding(variable)
                lookup = np.vstack([coding, np.full(coding.shape[1], np.nan)])
                block = (extend(lookup) if extended else lookup)[np.where(np.isnan(block), -1, block).astype(np.intp)]
            block = block[:, None] if block.ndim == 1 else block
            if product is not None:
                block = (block[:, :, None] * product[:, None, :]).reshape(len(block), block.shape[1] * product.shape[1])
            product = block
        assert product is not None
        return product


class Design:
    def __init__(self, intercept: bool, terms: tuple[Term, ...], offsets: tuple[Node, ...] = ()) -> None:
        self.intercept = intercept  # the model has a constant, though cell-means coding gives it no column
        self.terms, self.offsets = terms, offsets
        self.has_intercept_column = intercept and not [t for t in terms if t.in_full and len(t.variables) == 1]
        self.columns: dict[str, slice] = {}  # each term's, by its label
        self.width = int(self.has_intercept_column)
        for term in terms:
            self.columns[term.label] = slice(self.width, self.width + term.width)
            self.width += term.width

    @once
    def variables(self) -> dict[str, Variable]:
        return {variable.label: variable for term in self.terms for variable in term.variables}

    @once
    def names(self) -> list[str]:
        return [INTERCEPT] * self.has_intercept_column + [name for term in self.terms for name in term.names]

    def term(self, text: str, option: str) -> Term:
        """The term that an option names."""
        as_column = frozenset([str(Name(text))])
        for wanted in (as_column, None):
            for term in self.terms:
                if term.labels == (wanted or parse_term(text, option)):
                    return term
        choices = suggestion(text, [term.label for term in self.terms], "terms")
        raise InputError("invalid_request", f"The model has no term {quoted(text)}. {choices}", option=option)

    def check_cells(self, length: int) -> None:
        check_size("matrix_cells", length * self.width, "cells in one matrix", "Send fewer rows or a smaller model.")

    @precise
    def matrix(self, values: Values, length: int, extended: bool = False) -> Reals:
        self.check_cells(length)
        matrix = np.empty((length, self.width), dtype=object if extended else float, order="F")
        if self.has_intercept_column:
            matrix[:, 0] = extend([1.0])[0] if extended else 1.0
        self.write_terms(matrix, values, extended)
        return matrix

    def write_terms(self, matrix: Reals, values: Values, extended: bool = False) -> None:
        """Into their columns of a design matrix."""
        for term in self.terms:
            matrix[:, self.columns[term.label]] = term.matrix(values, extended)

    def values(self, table: Table) -> dict[str, Floats]:
        """The variables on new rows, coded as the training rows were. A missing value gives NaN."""
        values = {}
        for label, variable in self.variables.items():
            column = evaluate(variable.expression, table)
            values[label] = variable.values(column)
            column = (column.as_text() if variable.factor else column).check(table.rows)
            unseen = np.isnan(values[label]) & ~column.missing if variable.factor else np.zeros(0, dtype=bool)
            if variable.factor and unseen.any():
                level, row = str(column.take(unseen).texts()[0]), int(table.rows[unseen][0])
                choices = suggestion(level, variable.factor.levels, "levels")
                message = f"Row {row} has {label} equal to {quoted(level)}, which the model has not seen. {choices}"
                raise InputError("invalid_data", message, column=label, row=row)
        return values

    def offset(self, table: Table) -> Floats:
        parts = (as_numbers(evaluate(node, table).check(table.rows), node) for node in self.offsets)
        return sum(parts, np.zeros(len(table)))


def build_design(formula: Formula, variables: Mapping[str, Variable], offsets: Sequence[Node] = ()) -> Design:
    """Code a factor by contrasts where the term without it is already spanned, and in full otherwise."""
    terms = [Term(tuple(map(variables.__getitem__, map(str, product)))) for product in formula.terms]
    of_factors = [(position, term) for position, term in enumerate(terms) if term.factors]
    cell_means = _cell_means_factor(terms) if of_factors else None
    for position, term in of_factors:
        in_full = set()
        for factor in term.factors:
            constant = len(term.variables) == 1 and (formula.intercept or cell_means is not None)
            if term.label == cell_means or not (constant or margin_host(term, factor, terms[:position])):
                in_full.add(factor)
        terms[position] = Term(term.variables, frozenset(in_full))
    design = Design(formula.intercept, tuple(terms), tuple(offsets))
    if design.width == 0:
        raise InputError("invalid_formula", "The model is empty. For a mean alone, write y ~ 1.", option="formula")
    check_size("design_columns", design.width, "design columns", "Cross fewer factors, or ones with fewer levels.")
    return design


def margin_host(term: Term, factor: str, candidates: Sequence[Term]) -> Term | None:
    """The first candidate whose cells add up to those of `term` without `factor`."""
    margin = term.factors - {factor}
    return next((host for host in candidates if host.covariates == term.covariates and host.factors >= margin), None)


def _cell_means_factor(terms: Sequence[Term]) -> str | None:
    asked = {v.label for term in terms for v in term.variables if v.factor and v.factor.coding == "cell_means"}
    main_effects = [term.label for term in terms if term.label in asked]
    if len(main_effects) > 1:
        cells = ":".join(main_effects)
        message = f"Only one factor's means can replace the intercept. For a mean in each cell, write ~ 0 + {cells}."
        raise InputError("invalid_request", message, option="factors")
    return main_effects[0] if main_effects else None

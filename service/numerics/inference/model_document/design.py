"""The expressions, variables, terms and basis of a saved document."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from service.numerics.arrays import as_floats
from service.numerics.decomposition import Decomposition, decompose
from service.numerics.errors import quoted
from service.numerics.formula.design import Design, Term, Variable
from service.numerics.formula.factors import Factor
from service.numerics.formula.functions import FUNCTIONS
from service.numerics.formula.parser import parse_expression
from service.numerics.formula.syntax import Call, Node, walk
from service.numerics.inference.model_document.values import Document, read_numbers, require
from service.numerics.inference.predictor import refuse_other_rows
from service.numerics.limits import check_size
from service.numerics.models.basis import Basis
from service.numerics.models.sample import DerivedColumn
from service.numerics.precision import like


def written_steps(steps: Sequence[DerivedColumn]) -> list[dict[str, str]]:
    return [{"name": step.name, "expression": str(step.expression)} for step in steps]


def written_variable(variable: Variable) -> dict[str, Any]:
    written: dict[str, Any] = {"label": variable.label, "expression": str(variable.expression)}
    if factor := variable.factor:
        return {**written, "levels": list(factor.levels), "scores": list(factor.scores), "coding": factor.coding}
    return {**written, "parts": list(variable.parts)} if variable.parts else written


def written_terms(design: Design) -> dict[str, Any]:
    return {
        "variables": [written_variable(variable) for variable in design.variables.values()],
        "intercept": design.intercept,
        "terms": [
            {"variables": [variable.label for variable in term.variables], "in_full": sorted(term.in_full)}
            for term in design.terms
        ],
    }


def read_expression(text: str, field: str, root: str = "model") -> Node:
    node = parse_expression(text, f"{root}.{field}")
    for call in walk(node):
        if isinstance(call, Call) and (function := FUNCTIONS.get(call.function)):
            unlearned = function.summary or (function.learn and not call.keywords)
            require(not unlearned, field, f"has {quoted(call)} without its constants from the training rows", root)
    return node


def read_steps(document: Document, field: str) -> list[DerivedColumn]:
    return [
        DerivedColumn(step["name"], read_expression(step["expression"], f"{field}[{index}].expression"))
        for index, step in enumerate(document.get(field, ()))
    ]


def read_design(document: Document) -> Design:
    fixed = read_terms(document)
    offsets = tuple(read_expression(text, f"offsets[{index}]") for index, text in enumerate(document["offsets"]))
    refuse_other_rows([*(variable.expression for variable in fixed.variables.values()), *offsets])
    design = Design(fixed.intercept, fixed.terms, offsets)
    names = [column["name"] for column in document["columns"]]
    require(len(names) == design.width and names == design.names, "columns", "are not those that the terms make")
    return design


def read_terms(part: Document, path: str = "") -> Design:
    """`path` leads to the part that has the `variables`, `intercept` and `terms`."""
    listed = [read_variable(entry, f"{path}variables[{index}]") for index, entry in enumerate(part["variables"])]
    variables = {variable.label: variable for variable in listed}
    require(len(variables) == len(listed), f"{path}variables", "has one label twice")
    terms = []
    for index, entry in enumerate(part["terms"]):
        labels, field = entry["variables"], f"{path}terms[{index}]"
        require(
            len(variables.keys() & set(labels)) == len(labels), field, "must name variables of the model, each once"
        )
        terms.append(Term(tuple(variables[label] for label in labels), frozenset(entry["in_full"])))
        require(terms[-1].in_full <= terms[-1].factors, f"{field}.in_full", "must name factors of the term")
        check_size("design_columns", min(terms[-1].width, 10**16), "design columns", "Send a smaller model.")
    require(len({term.label for term in terms}) == len(terms), f"{path}terms", "has one term twice")
    design = Design(part["intercept"], tuple(terms))
    check_size("design_columns", design.width, "design columns", "Send a smaller model.")
    return design


def read_variable(entry: Document, field: str, root: str = "model") -> Variable:
    expression = read_expression(entry["expression"], f"{field}.expression", root)
    stated = entry.keys() - {"label", "expression"}
    if stated <= {"parts"}:
        return Variable(entry["label"], expression, parts=tuple(entry.get("parts", ())))
    require(
        stated == {"levels", "scores", "coding"}, field, "must have levels, scores and a coding, and no parts", root
    )
    levels, scores = entry["levels"], entry["scores"]
    check_size("design_columns", len(levels) - 1, "design columns", "Send a smaller model.")
    distinct = len(set(levels)) == len(levels) == len(set(scores)) == len(scores)
    require(distinct, field, "needs distinct levels, and a distinct score for each", root)
    return Variable(entry["label"], expression, Factor(tuple(levels), tuple(scores), entry["coding"]))


def read_basis(document: Document, design: Design, extended: bool) -> Basis:
    columns = document["columns"]
    kept = np.flatnonzero([not column["aliased"] for column in columns])
    centers = read_numbers([column["center"] for column in columns], (design.width,), "columns", extended)
    unshifted = centers[:1] if design.has_intercept_column else centers
    require(not as_floats(unshifted).any(), "columns", "may have centers only beside an intercept")
    triangle = read_numbers(document["triangle"], (len(kept), design.width), "triangle", extended)
    square = as_floats(triangle[:, kept])
    triangular = not np.tril(square, -1).any() and (np.diag(square) > 0).all()
    require(triangular, "triangle", "must be upper triangular, with a positive diagonal, in the columns not aliased")
    with np.errstate(all="ignore"):
        parts = decompose(triangle[:, kept], noise=np.zeros(len(kept)))
    require(parts.rank == len(kept) and np.isfinite(as_floats(parts.inverse)).all(), "triangle", "can't be inverted")
    inverse = like(triangle, np.zeros((design.width, len(kept))))
    inverse[kept] = parts.inverse
    tolerance = as_floats([column["tolerance"] for column in columns])
    none = np.zeros(design.width)
    return Basis(Decomposition(parts.directions, triangle, inverse, kept, tolerance), centers, none, none)

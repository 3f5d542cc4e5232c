"""The comparisons among the means of one slice, as weights."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from service.numerics.arrays import Floats, as_floats
from service.numerics.errors import InputError, listed
from service.numerics.formula.factors import Factor, find_level
from service.numerics.inference.equations import describe_row
from service.numerics.inference.means.axes import Axis
from service.numerics.inference.means.options import Compare, ContrastSpec, MeansOptions
from service.numerics.limits import check_size
from service.numerics.notices import or_default, warn
from service.numerics.table import text_number

_HIGHEST_TREND = 6
_REMEDY = "Compare with a control, or choose fewer levels with `at`."


@dataclass(frozen=True)
class Contrasts:
    labels: list[str]
    weights: Floats  # a row for each comparison, and a column for each mean of a slice
    error: float = 0.0  # the share by which they may be off, beyond the last places of doubles


def build_contrasts(
    kind: Compare, of: Sequence[Axis], options: MeansOptions, slices: int, as_ratios: bool
) -> Contrasts:
    names = [":".join(reversed(cell)) for cell in itertools.product(*(axis.labels for axis in reversed(of)))]
    factor = ":".join(axis.name for axis in of)
    if len(names) < 2:
        message = "A comparison needs two means or more. Name a factor in `of`, with at least two of its levels."
        raise InputError("invalid_request", message, option="of")
    most = {"pairwise": len(names) * (len(names) - 1) // 2, "custom": len(options.contrasts)}.get(kind, len(names) - 1)
    check_size("grid_size", most * slices, "comparisons", _REMEDY)
    check_size("matrix_cells", most * len(names), "cells in one matrix", _REMEDY)
    if kind == "trend":
        return _trend(of)
    if kind == "custom":
        weights = as_floats([_weights(spec, names, factor, index) for index, spec in enumerate(options.contrasts)])
        labels = [spec.label or describe_row(row, names) for spec, row in zip(options.contrasts, weights, strict=True)]
        return Contrasts(labels, weights)

    if kind == "control":
        control = find_level(or_default("control", options.control, names[0]), names, factor, "control")
        pairs = [(control, other) for other in range(len(names)) if other != control]
    else:
        pairs = list(itertools.combinations(range(len(names)), 2))
    weights = np.zeros((len(pairs), len(names)))
    np.put_along_axis(weights, np.array(pairs), np.array([-1.0, 1.0]), axis=1)
    return Contrasts([f"{names[b]} {'/' if as_ratios else '-'} {names[a]}" for a, b in pairs], weights)


def _trend(of: Sequence[Axis]) -> Contrasts:
    if len(of) > 1:
        message = "A trend runs over one factor. Move the others from `of` to `within`."
        raise InputError("invalid_request", message, option="of")
    (axis,) = of
    check_size("design_columns", len(axis.labels), "levels in one trend", "Choose fewer with `at`.")
    polynomials = Factor(axis.labels, tuple(axis.scores.tolist()), "polynomial")
    weights = polynomials.contrasts.T[:_HIGHEST_TREND]
    # A weight that is zero but for rounding must not let a mean that is not estimable spoil the trend.
    weights = np.where(np.abs(weights) < 1e-14, 0, weights)
    # Far from zero, doubles space decimal values a little unevenly.
    unevenness = np.spacing(np.abs(axis.scores) * (axis.scores % 1 != 0)).max() / np.diff(np.sort(axis.scores)).min()
    return Contrasts(list(polynomials.contrast_labels[:_HIGHEST_TREND]), weights, min(4 * unevenness, 1e-3))


def warn_of_spacing(axis: Axis) -> None:
    """For a trend over levels with no stated scores."""
    values = as_floats([text_number(label) for label in axis.labels])
    if np.isnan(values).any():
        order = listed(axis.labels[position] for position in np.argsort(axis.scores))
        message = f"The trend takes {axis.name} in equal steps, in the order {order}."
    elif not np.allclose(np.diff(values) * np.diff(axis.scores)[0], np.diff(axis.scores) * np.diff(values)[0], atol=0):
        message = f"The trend takes {axis.name} in equal steps, though its values are spaced otherwise."
    else:
        return
    warn("equal_spacing", f"{message} To change or confirm that, state its `scores` in `factors`.")


def _weights(spec: ContrastSpec, names: Sequence[str], factor: str, index: int) -> Floats:
    option = f"contrasts[{index}].weights"
    if isinstance(spec.weights, Mapping):
        weights = np.zeros(len(names))
        for level, weight in spec.weights.items():
            weights[find_level(level, names, factor, option)] += weight
    else:
        weights = as_floats(spec.weights)
    if len(weights) != len(names) or not 1e-100 < np.abs(weights).max() < 1e100:
        message = f"{option} needs {len(names)} numbers of ordinary size, not all zero, for: {listed(names, 50)}."
        raise InputError("invalid_request", message, option=option)
    if weight_sums(weights[None])[0]:
        warn(
            "not_a_contrast",
            f"The numbers in {option} do not add up to zero, so they measure a level, not a difference.",
        )
    return weights


def weight_sums(weights: Floats) -> Floats:
    """Each row's total, which is exactly zero where it differs from zero by rounding alone."""
    sums = weights.sum(axis=1)
    return np.where(np.abs(sums) > 1e-12 * np.abs(weights).sum(axis=1), sums, 0.0)

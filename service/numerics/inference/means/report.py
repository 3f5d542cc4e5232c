"""The answer of /means: adjusted means or slopes, their comparisons, and a joint test for each slice."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from service.numerics.arrays import Floats
from service.numerics.errors import InputError, listed, quoted
from service.numerics.inference.joint_tests import as_reported
from service.numerics.inference.link_scale import warn_of_wald_with_firth
from service.numerics.inference.means.axes import Axis, Sources, axis_name, build_axes, require_axis
from service.numerics.inference.means.contrasts import Contrasts, build_contrasts, warn_of_spacing
from service.numerics.inference.means.families import Question, Tested, answer_family
from service.numerics.inference.means.grid import ReferenceGrid
from service.numerics.inference.means.options import Compare, MeansOptions
from service.numerics.inference.means.rows import GridRows
from service.numerics.inference.means.scales import Scale, choose_scale
from service.numerics.inference.multiplicity import Adjustment
from service.numerics.limits import check_time
from service.numerics.models.fit import Family, Fit
from service.numerics.models.linear import warn_of_aliased_covariates
from service.numerics.models.sample import RowCounts
from service.numerics.models.summary.pooled import Pooled
from service.numerics.notices import or_default, warn
from service.numerics.precision import like, precise

_USUAL_ADJUSTMENT: dict[Compare | None, Adjustment] = {"pairwise": "tukey", "control": "dunnett"}


@dataclass(frozen=True)
class _Cell:
    levels: dict[str, str]


@dataclass(frozen=True, kw_only=True)
class Mean(Tested, _Cell):
    intercept: float | None
    intercept_std_error: float | None


@dataclass(frozen=True)
class _Named:
    label: str
    within: dict[str, str] | None


@dataclass(frozen=True, kw_only=True)
class Comparison(Tested, _Named):
    weights: Floats | None


@dataclass(frozen=True)
class SliceTest:
    within: dict[str, str] | None
    df: int
    df_denominator: float | None
    statistic: float
    p_value: float
    distribution: str | None


@dataclass(frozen=True, kw_only=True)
class Means:
    formula: str
    family: Family | None
    response: str
    quantity: str
    comparison: str | None
    slope_of: str | None
    adjust: Adjustment
    confidence: float
    null_value: float | None
    margins: Sequence[float] | None
    averaged_over: list[str]
    at: dict[str, Floats]
    means: list[Mean]
    comparisons: list[Comparison] | None
    tests: list[SliceTest] | None
    rows: RowCounts


@np.errstate(over="ignore")  # the answer reports an infinite value
def adjusted_means(fit: Fit, options: MeansOptions) -> Means:
    """Each slice, a combination of the levels of `within`, is a family of its own."""
    grid, slope_of = _reference_grid(fit, options)
    fit = fit if grid.extended else fit.in_doubles()
    of = [grid.axes[name] for name in grid.kept[: len(options.of)]]
    length = math.prod(len(axis.labels) for axis in of)
    scale, kind = choose_scale(fit, options), _kind_of_comparison(options)
    question = _question(options, kind, scale.of_comparisons if kind else scale)
    contrasts = kind and build_contrasts(
        kind, of, options, grid.size // length, as_ratios=bool(question.scale.log_base)
    )
    if (
        kind == "trend"
        and of[0].codes is not None
        and not getattr(fit.outline.spec.factors.get(of[0].name), "scores", ())
    ):
        warn_of_spacing(of[0])

    rows = grid.rows(fit, slope_of)
    intercepts = _intercepts(grid, rows, slope_of) if slope_of else [(None, None)] * grid.size
    for_means = Question(options.confidence, scale) if contrasts else question
    means, comparisons, tests = [], [], []
    for start in range(0, grid.size, length):
        check_time("Ask for fewer slices.")
        own = rows.take(slice(start, start + length))
        for cell, row in enumerate(answer_family(fit, own.combinations(), for_means), start):
            intercept, std_error = intercepts[cell]
            means.append(
                Mean(_levels(grid, cell, grid.kept), **vars(row), intercept=intercept, intercept_std_error=std_error)
            )
        within = _levels(grid, start, grid.kept[len(of) :]) or None
        if contrasts:
            comparisons += _compare(own, contrasts, question, within, show_weights=kind in ("trend", "custom"))
        if length > 1:
            tests.append(SliceTest(within, **vars(as_reported(fit, own.joint_test()))))
    _warn_of_gaps(means, comparisons)
    warn_of_aliased_covariates(fit)
    warn_of_wald_with_firth(fit)
    null_value = question.scale.no_difference if options.null_value is None else options.null_value
    return Means(
        formula=str(fit.outline.formula),
        family=fit.family,
        response=scale.response,
        quantity="slope" if slope_of else scale.quantity,
        comparison=scale.comparison if kind else None,
        slope_of=slope_of,
        adjust=question.adjust,
        confidence=options.confidence,
        null_value=None if math.isnan(null_value) else null_value,
        margins=options.margins,
        averaged_over=[name for name, axis in grid.axes.items() if name not in grid.kept and len(axis.labels) > 1],
        at={name: axis.scores for name, axis in grid.axes.items() if axis.codes is None},
        means=means,
        comparisons=comparisons if contrasts else None,
        tests=tests or None,
        rows=fit.outline.sample.counts,
    )


def _reference_grid(fit: Fit, options: MeansOptions) -> tuple[ReferenceGrid, str | None]:
    frame = fit.outline
    texts = {"of": options.of, "within": options.within, "at": options.at, "slope_of": [options.slope_of or ""]}
    named = {option: [axis_name(frame, text) for text in given if text] for option, given in texts.items()}
    sources = Sources(frame, (name for names in named.values() for name in names))
    for option, names in named.items():
        for name in names:
            require_axis(sources, name, option)
    kept, slope_of = named["of"] + named["within"], next(iter(named["slope_of"]), None)
    if len(set(kept)) < len(kept) or len(set(named["at"])) < len(options.at):
        message = "A factor stands twice in `of` and `within`, or in `at`. Name each once."
        raise InputError("invalid_request", message, option="of")
    if slope_of and sources.is_factor(slope_of):
        message = f"{slope_of} is a factor, and has no slope. Put it in `of`, and name a covariate."
        raise InputError("invalid_request", message, option="slope_of")
    stated = zip(named["at"], options.at.values(), strict=True)
    at = {name: values if isinstance(values, list) else [values] for name, values in stated}
    for name in kept:
        if not (slope_of or name in at or sources.is_factor(name)):
            message = f"{name} is a covariate. State its values in `at`, or make it a factor with `factors`."
            raise InputError("invalid_request", message, option="of" if name in named["of"] else "within")
    if isinstance(frame, Pooled):
        factors = [name for name in sources.axis_names() if sources.is_factor(name)]
        frame.check_grid(factors, options.weighting == "proportional", bool(fit.basis.aliased.any()))
    axes = build_axes(sources, at, low_and_high=kept)
    _warn_of_extrapolation(sources, axes, at)
    return ReferenceGrid(fit, sources, axes, kept, options.weighting == "proportional"), slope_of


def _kind_of_comparison(options: MeansOptions) -> Compare | None:
    implied: Compare | None = "custom" if options.contrasts else None if options.control is None else "control"
    kind = or_default("compare", options.compare, implied) if implied else options.compare
    if (kind == "custom") != bool(options.contrasts) or (options.control is not None and kind != "control"):
        message = '`control` goes with `compare` "control", and `contrasts` with "custom". Change or drop one of them.'
        raise InputError("invalid_request", message, option="compare")
    return kind


def _question(options: MeansOptions, kind: Compare | None, scale: Scale) -> Question:
    adjust = or_default("adjust", options.adjust, _USUAL_ADJUSTMENT.get(kind, "none"))
    if adjust == "tukey" and kind != "pairwise":
        message = 'Tukey\'s method is for `compare` "pairwise". For this family, dunnett does the same job.'
        raise InputError("invalid_request", message, option="adjust")
    null = 0.0
    if not math.isnan(scale.no_difference):  # no mean has an inverse of zero
        null = scale.to_model(or_default("null_value", options.null_value, scale.no_difference), "null_value")
    margins = tuple(scale.to_model(margin, "margins") for margin in options.margins or ())
    return Question(options.confidence, scale, adjust, options.alternative, null, margins)


def _compare(
    means: GridRows, contrasts: Contrasts, question: Question, within: dict[str, str] | None, show_weights: bool
) -> list[Comparison]:
    family = means.combine(contrasts)
    groups = int(contrasts.weights[family.estimable].any(axis=0).sum())
    rows = zip(contrasts.labels, answer_family(means.fit, family, question, groups), contrasts.weights, strict=True)
    return [Comparison(label, within, **vars(row), weights=own if show_weights else None) for label, row, own in rows]


@precise
def _intercepts(grid: ReferenceGrid, slopes: GridRows, slope_of: str) -> list[tuple[float | None, float | None]]:
    """Where each line, or each curve's tangent at the held value, meets zero; and the standard error of that."""
    held = grid.axes[slope_of].scores
    if slope_of not in grid.kept and len(held) > 1:
        message = f"A slope is taken at one value of {slope_of}. For several, name {slope_of} in `within` too."
        raise InputError("invalid_request", message, option="at")
    at = like(slopes.matrix, held[grid.cells.get(slope_of, [0])])
    means = grid.rows(slopes.fit)
    found = replace(means, matrix=means.matrix - at[:, None] * slopes.matrix).combinations()
    columns = np.where(found.estimable, [found.estimates, slopes.fit.std_errors(found.directions)], np.nan)
    if not found.estimable.all():
        warn("not_estimable", "The data do not determine the intercept of every line; those are null.")
    return list(zip(*columns.tolist(), strict=True))


def _levels(grid: ReferenceGrid, cell: int, names: Sequence[str]) -> dict[str, str]:
    return {name: grid.axes[name].labels[grid.cells[name][cell]] for name in names}


def _warn_of_gaps(means: Sequence[Mean], comparisons: Sequence[Comparison]) -> None:
    names = [":".join(mean.levels.values()) or "overall" for mean in means if np.isnan(mean.estimate)]
    names += dict.fromkeys(comparison.label for comparison in comparisons if np.isnan(comparison.estimate))
    if names:
        message = f"These depend on an empty cell or an aliased column, and are null: {listed(map(quoted, names))}."
        warn("not_estimable", f"{message} Drop the interaction, or choose levels with `at`.")


def _warn_of_extrapolation(sources: Sources, axes: Mapping[str, Axis], at: Mapping[str, object]) -> None:
    """A covariate held outside the data gives means that rest on the model's form alone."""
    for name in at:
        if axes[name].codes is None and not sources.frame.has_rows:
            warn("range_unknown", f"Summaries hold no ranges, so {name} may be held outside that of the rows used.")
        elif axes[name].codes is None:
            values = sources.table.column(name).values[sources.frame.sample.used]
            if not ((values <= axes[name].scores.min()).any() and (values >= axes[name].scores.max()).any()):
                warn("extrapolation", f"{name} is held outside the range of the rows used.")

"""A mixed model as a Fit.

The basis is that of least squares, so types I and II build their hypotheses from X'X, as SAS does. The
generalized least-squares estimates are the ordinary ones, plus what the covariance draws from their residuals.
"""

import math
from typing import NoReturn

import numpy as np

from service.numerics.arrays import Floats, Reals, as_floats, norm
from service.numerics.errors import InputError
from service.numerics.formula.terms import parse_formula
from service.numerics.models.digits import claim_digits
from service.numerics.models.fit import DegreesOfFreedom, Fit, FixedDf, Method
from service.numerics.models.mixed.cases import sandwich_root
from service.numerics.models.mixed.contrasts import TermColumns
from service.numerics.models.mixed.degrees import KenwardRoger, Satterthwaite, kenward_roger_inflation
from service.numerics.models.mixed.estimation import Estimated, estimate_covariance
from service.numerics.models.mixed.layout import (
    Layout,
    exactly_fitted_times,
    is_nested,
    lay_out,
    levels_of,
    remark_on_order,
)
from service.numerics.models.mixed.spec import DfMethod
from service.numerics.models.mixed.strata import TermDf, between_within, containment, warn_of_excess_df
from service.numerics.models.sample import draw_sample
from service.numerics.models.spec import ModelSpec
from service.numerics.notices import or_default, record, warn
from service.numerics.precision import like, precise
from service.numerics.read_only import read_only
from service.numerics.table import Table

# Beyond this, estimates keep too few of a double's digits.
_MOST_RELIABLE_DIGITS = 8
_FEW_SUBJECTS = 30


@read_only(kw_only=True)
class MixedFit(Fit):
    estimated: Estimated
    df_method: DfMethod
    is_robust: bool

    @property
    def has_likelihood_ratio(self) -> bool:
        return not self.is_robust

    @property
    def coefficient_df(self) -> DegreesOfFreedom:
        return self.df.for_coefficients() if isinstance(self.df, TermDf) else self.df

    @property
    def test_methods(self) -> tuple[Method, ...]:
        return ("wald",) if self.is_robust else ("wald", "likelihood_ratio")

    def likelihood_ratio_df(self, directions: Floats) -> float:
        return np.inf

    def likelihood_ratio(self, directions: Floats, departures: Floats) -> float:
        if self.estimated.restricted:
            refuse_reml_comparison("test")
        return self.estimated.deviance_gain(directions, departures) if len(directions) else 0.0


def refuse_reml_comparison(option: str) -> NoReturn:
    message = (
        "REML likelihoods can't compare different fixed parts: each is the likelihood of other contrasts of the data. "
        'Set `estimation` to "ml", or keep the covariance as it is and use the Wald F test.'
    )
    raise InputError("invalid_request", message, option=option)


def fit_mixed(table: Table, model: ModelSpec) -> MixedFit:
    restricted = or_default("estimation", model.estimation, "reml") == "reml"
    kind = or_default("covariance", model.covariance, "CR1" if model.cluster else "classical")
    usual: DfMethod = "satterthwaite" if kind == "classical" else "between_within"
    df_method = or_default("df_method", model.df_method, usual)
    _check_options(kind, df_method, restricted, model.cluster)

    sample = draw_sample(table, model)
    if model.cluster:
        sample = sample.complete_in({model.cluster: sample.table.column(model.cluster).as_text()}, model)
    subject = [model.repeated.subject] if model.repeated else []
    formula = parse_formula(model.formula, sample.table, mixed=True, groups=subject)
    layout = lay_out(formula, sample, model, model.repeated)
    estimated = estimate_covariance(
        layout, model.repeated.structures if model.repeated else ["independent"], restricted
    )
    _remark_on(estimated)

    ordinary, root = layout.ordinary, estimated.optimum.point.root
    if kind != "classical":
        root = _empirical_root(estimated, kind, model.cluster)
    elif df_method.startswith("kenward_roger"):
        root = root @ _inflation_root(estimated, linear=df_method.endswith("linear"))
    return MixedFit(
        design=ordinary.design,
        basis=ordinary.basis,
        effects=_effects(estimated),
        covariance_root=ordinary.sigma * root,
        df=_degrees_of_freedom(estimated, df_method),
        source=ordinary.frame,
        estimated=estimated,
        df_method=df_method,
        is_robust=kind != "classical",
    )


@precise
def _effects(estimated: Estimated) -> Reals:
    ordinary = estimated.layout.ordinary
    return np.asarray(ordinary.effects + like(ordinary.effects, ordinary.sigma * estimated.optimum.point.effects))


def _check_options(kind: str, df_method: str, restricted: bool, cluster: str | None) -> None:
    if kind.startswith("HC") or (cluster and kind == "classical"):
        message = "A mixed model's sandwich errors are CR0 (SAS's EMPIRICAL) or CR1. Set `covariance` to one of them."
        raise InputError("invalid_request", message, option="covariance")
    if kind != "classical" and df_method.startswith(("satterthwaite", "kenward_roger")):
        message = f"{df_method} is for the model's own covariance. With {kind}, use between_within or leave it out."
        raise InputError("invalid_request", message, option="df_method")
    if df_method.startswith("kenward_roger") and not restricted:
        message = 'The Kenward-Roger adjustment is derived for REML. Set `estimation` to "reml", or use satterthwaite.'
        raise InputError("invalid_request", message, option="df_method")


def _degrees_of_freedom(estimated: Estimated, method: DfMethod) -> DegreesOfFreedom:
    layout, optimum = estimated.layout, estimated.optimum
    columns = TermColumns(layout.ordinary)
    if method == "residual":
        return FixedDf(layout.ordinary.df_residual)
    if method in ("containment", "between_within"):
        unstructured = estimated.structure == "unstructured"
        counted = containment(layout) if method == "containment" else between_within(layout, unstructured)
        warn_of_excess_df(layout, counted, method)
        return TermDf(counted, columns)
    approximation = Satterthwaite if method == "satterthwaite" else KenwardRoger
    return approximation(optimum.point.root, optimum.point.slopes.sensitivity, optimum.theta_covariance, columns)


def _inflation_root(estimated: Estimated, linear: bool) -> Floats:
    optimum = estimated.optimum
    try:
        return as_floats(np.linalg.cholesky(kenward_roger_inflation(optimum.point, optimum.theta_covariance, linear)))
    except np.linalg.LinAlgError:
        message = "With so few data the Kenward-Roger adjustment makes a variance negative. Use kenward_roger_linear."
        raise InputError("not_estimable", message, option="df_method") from None


def _empirical_root(estimated: Estimated, kind: str, cluster: str | None) -> Floats:
    layout = estimated.layout
    _check_clusters(layout, cluster)
    count, fit = layout.block_count, layout.ordinary
    record("clusters", count)
    warn_of_few_clusters(count)
    root = sandwich_root(estimated)
    if norm(root.ravel()) < 1e-8 * norm(estimated.optimum.point.root.ravel()):
        message = "Every subject's residuals cancel, so the sandwich errors are zero. Use the classical covariance."
        raise InputError("not_estimable", message, option="covariance")
    return root * math.sqrt(count / (count - 1) * (fit.n - 1) / fit.df_residual if kind == "CR1" else 1)


def warn_of_few_clusters(count: int) -> None:
    if count < _FEW_SUBJECTS:
        message = f"With {count} subjects or groups, sandwich errors are too small, and tests overstate the evidence."
        warn("few_clusters", f"{message} Use the classical covariance with kenward_roger.")


def _check_clusters(layout: Layout, cluster: str | None) -> None:
    if not layout.has_subjects:
        message = "Sandwich errors need independent subjects, and crossed random effects leave none."
        raise InputError("invalid_request", f"{message} Use the classical covariance.", option="covariance")
    if cluster:
        sample = layout.ordinary.frame.sample
        codes, _ = levels_of(cluster, [sample.table.column(cluster)], sample)
        if not (is_nested(codes, layout.blocks) and is_nested(layout.blocks, codes)):
            message = (
                f"A mixed model's clusters are its subjects, or its widest groups, and {cluster} differs from them."
            )
            raise InputError("invalid_request", f"{message} Leave it out, or add (1 | {cluster}).", option="cluster")


def reliable_digits(layout: Layout) -> int:
    digits = min([layout.ordinary.solution.digits, *(grouping.digits for grouping in layout.groupings)])
    return min(math.floor(digits), _MOST_RELIABLE_DIGITS)


def _remark_on(estimated: Estimated) -> None:
    layout, optimum = estimated.layout, estimated.optimum
    claim_digits(reliable_digits(layout), "what rests on the random effects")
    record("reliable_digits", reliable_digits(layout))
    record("iterations", optimum.steps)
    for grouping, rank in zip(layout.groupings, optimum.ranks, strict=True):
        if rank < grouping.width:
            found = (
                "a variance of zero" if rank == 0 else "a variance of zero, or effects that are perfectly correlated"
            )
            message = f"{grouping.term} has {found}. What lies on that boundary has no standard error"
            warn("singular_fit", f"{message}, and the df treat it as known.")
    if not layout.visits:
        return
    record("structure", estimated.structure)
    record("time_order", layout.visits.order)
    remark_on_order(layout.visits, estimated.structure)
    if exact := exactly_fitted_times(layout):
        warn("exact_time", f"{exact} They distort the covariance, and every test and limit.")
    if failed := estimated.attempts[:-1]:
        reasons = " ".join(f"{attempt.structure}: {attempt.reason}" for attempt in failed)
        warn("fallback_structure", f"The structure used is {estimated.structure}. {reasons}")
    if np.linalg.eigvalsh(estimated.covariance.matrices(optimum.point.theta)[-1])[0] <= 0:
        message = "The fitted covariance is valid for each subject's own times, but not for all the times together."
        warn("indefinite_covariance", f"{message} No subject has them all. A simpler structure avoids this.")

"""The kind of model that a request describes, fitted."""

from service.numerics.errors import InputError
from service.numerics.formula.terms import has_random_terms
from service.numerics.models.fit import Fit
from service.numerics.models.frame import build_frame
from service.numerics.models.generalized.fit import fit_generalized
from service.numerics.models.generalized.options import settle_family
from service.numerics.models.linear import fit_linear
from service.numerics.models.mixed.model import fit_mixed
from service.numerics.models.robust import with_covariance
from service.numerics.models.spec import ModelSpec
from service.numerics.table import Table


def is_mixed(model: ModelSpec) -> bool:
    """An option that goes only with, or never with, a mixed model is checked here."""
    mixed = model.repeated is not None or has_random_terms(model.formula)
    if mixed and model.is_generalized:
        message = "Random effects and `repeated` are for normal errors. Leave out `family`, or use `cluster` instead."
        raise InputError("invalid_request", message, option="family")
    for option, given in (("estimation", model.estimation), ("df_method", model.df_method)):
        if given and not mixed:
            message = f"`{option}` is for mixed models. Add (1 | group) to the formula, or `repeated`, or leave it out."
            raise InputError("invalid_request", message, option=option)
    return mixed


def fit_model(table: Table, model: ModelSpec) -> Fit:
    model = settle_family(model)
    if is_mixed(model):
        return fit_mixed(table, model)
    frame = build_frame(table, model)
    if model.is_generalized:
        return fit_generalized(frame, model)
    return with_covariance(fit_linear(frame), model)

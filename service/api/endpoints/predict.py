from dataclasses import dataclass, replace
from typing import Any

from schemas.predict import PredictRequest, PredictResponse
from service.api.endpoint import endpoint
from service.ingest.options import ReadOptions
from service.numerics.errors import InputError
from service.numerics.inference.calibration.report import InverseOptions, InversePredictions, predict_inverse
from service.numerics.inference.model_document import read_document
from service.numerics.inference.predictions import Predictions, PredictOptions, predict_rows
from service.numerics.inference.predictor import predictor_of
from service.numerics.inference.source import Source, fit_from
from service.numerics.models.linear import warn_of_aliased_covariates
from service.numerics.read_only import read_only
from service.numerics.table import Table


@read_only(kw_only=True)
class ModelSource(Source):
    """A formula with its options, summaries, or a saved model."""

    model: Any = None
    read: ReadOptions | None = None


@dataclass(frozen=True)
class Question(PredictOptions):
    inverse: InverseOptions | None = None


@endpoint("/predict", PredictRequest, PredictResponse, main=["predictions", "inverse"])
def predict(
    table: Table | None, source: ModelSource, new_data: Table, options: Question
) -> Predictions | InversePredictions:
    """Predictions and inverse predictions for new rows, from data and a formula or from a saved model."""
    fit = None if source.model else fit_from(table, source)
    model = predictor_of(fit) if fit else read_document(source.model)
    warn_of_aliased_covariates(model.fit)
    if source.read and source.read.units == {}:
        model = replace(model, units={})
    if options.inverse and model.fit.family:
        message = "Inverse prediction is for linear models. Leave out `inverse`, or fit the curve without `family`."
        raise InputError("invalid_request", message, option="inverse")
    if options.inverse:
        return predict_inverse(model, fit.frame if fit else None, new_data, options, options.inverse)
    return predict_rows(model, new_data, options, fit.outline.sample.counts if fit else None)

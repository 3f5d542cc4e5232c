"""What a request fits: its rows, or the summaries that stand for them."""

from typing import Any

from service.numerics.inference.summary_document import read_summaries
from service.numerics.models.fit import Fit
from service.numerics.models.fitting import fit_model
from service.numerics.models.frame import Frame, build_frame
from service.numerics.models.linear import fit_linear
from service.numerics.models.robust import covariance_kind
from service.numerics.models.spec import ModelSpec
from service.numerics.models.summary.pooled import pooled_frame
from service.numerics.read_only import read_only
from service.numerics.table import Table


@read_only(kw_only=True)
class Source(ModelSpec):
    formula: str = ""
    summaries: Any = None


def frame_from(table: Table | None, source: Source) -> Frame:
    return pooled_frame(read_summaries(source.summaries)) if table is None else build_frame(table, source)


def fit_from(table: Table | None, source: Source) -> Fit:
    if table is not None:
        return fit_model(table, source)
    covariance_kind(source)
    return fit_linear(frame_from(None, source))

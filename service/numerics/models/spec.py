"""What a caller says about the data and the model. The fields are the request's options."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from service.numerics.formula.factors import FactorSpec, Level
from service.numerics.models.mixed.spec import DfMethod, Estimation, RepeatedSpec
from service.numerics.read_only import read_only

Covariance = Literal["classical", "HC0", "HC1", "HC2", "HC3", "CR0", "CR1"]


@dataclass(frozen=True)
class Derivation:
    name: str
    expression: str


@read_only()
class MissingSpec:
    action: Literal["drop", "error"] = "drop"


@read_only(kw_only=True)
class DataSpec:
    derive: Sequence[Derivation] = ()
    where: str | None = None
    exclude_rows: Sequence[int] = ()
    factors: Mapping[str, FactorSpec] = field(default_factory=dict)
    weights: str | None = None
    frequency: str | None = None
    missing: MissingSpec = field(default_factory=MissingSpec)


@read_only(kw_only=True)
class ModelSpec(DataSpec):
    formula: str
    covariance: Covariance | None = None
    cluster: str | None = None
    family: str | None = None
    link: str | None = None
    event: Level | None = None
    trials: str | None = None
    firth: bool = False
    dispersion: str | None = None
    information: str | None = None
    repeated: RepeatedSpec | None = None
    estimation: Estimation | None = None
    df_method: DfMethod | None = None

    @property
    def is_generalized(self) -> bool:
        return self.family not in (None, "gaussian")

    @property
    def is_binomial(self) -> bool:
        return self.family in ("binomial", "quasibinomial")

    @property
    def has_scale(self) -> bool:
        """Whether a generalized model's variance has a factor that is estimated."""
        return self.family in ("quasibinomial", "quasipoisson", "gamma")

    @property
    def is_robust(self) -> bool:
        return self.cluster is not None or self.covariance not in (None, "classical")

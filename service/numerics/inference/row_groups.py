"""The rows of a fit, grouped by the levels of some of its factors."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from service.numerics.arrays import Floats, Ints, Reals, as_floats
from service.numerics.formula.design import Variable
from service.numerics.limits import check_size, check_time
from service.numerics.models.frame import Frame
from service.numerics.precision import precise


@dataclass(frozen=True)
class RowGroups:
    """The combinations of levels that occur. `index`, `weights` and `frequency` have an entry for each row used."""

    levels: list[dict[str, str]]
    first: Ints  # each group's first row
    index: Ints
    weights: Floats
    frequency: Floats

    @cached_property
    def n(self) -> Floats:
        return self.sums(np.ones(len(self.index)))

    @cached_property
    def sum_weights(self) -> Floats:
        return self.sums(self.weights)

    @property
    def names(self) -> list[str]:
        return [":".join(levels.values()) for levels in self.levels]

    def sums(self, values: Floats) -> Floats:
        return as_floats(np.bincount(self.index, self.frequency * values))

    @precise
    def centre(self, values: Reals) -> tuple[Floats, Floats]:
        """Each group's weighted mean, and each row's deviation from it: exactly zero in a constant group."""
        shifted = as_floats(values - values[self.first][self.index])
        means = self.sums(self.weights * shifted) / self.sum_weights
        return means + as_floats(values[self.first]), shifted - means[self.index]


def group_rows(frame: Frame, factors: Sequence[Variable]) -> RowGroups:
    sample = frame.sample
    levels = {variable.label: variable.factor.levels for variable in factors if variable.factor}
    codes = {label: frame.values[label][sample.used].astype(np.intp) for label in levels}
    first, index = np.zeros(1, dtype=np.intp), np.zeros(sample.counts.used, dtype=np.intp)
    for label in levels:
        check_time()
        _, first, index = np.unique(index * len(levels[label]) + codes[label], return_index=True, return_inverse=True)
    check_size("grid_size", len(first), "groups", "Use fewer factors.")
    named = [{label: levels[label][codes[label][row]] for label in levels} for row in first]
    return RowGroups(named, first, index, sample.weights[sample.used], sample.frequency[sample.used])

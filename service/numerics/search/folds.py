"""Dividing the observations into folds, and reducing what is left when one fold is held out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from service.numerics.arrays import Floats, Ints, Reals, as_floats
from service.numerics.limits import check_size, check_time
from service.numerics.models.frame import Frame
from service.numerics.models.least_squares import Solution
from service.numerics.models.reduction import BLOCK_ROWS, Reduction, extended_rows, reduce_rows_extended
from service.numerics.models.sample import Sample
from service.numerics.notices import or_default
from service.numerics.precision import like, precise
from service.numerics.search.options import ValidationOptions, refuse

_OPTIONS_OF_METHOD = {
    "split": ("training_fraction", "stratify", "seed"),
    "k_fold": ("folds", "stratify", "seed"),
    "leave_one_out": (),
}
# Below this condition, folds in doubles lose nothing that matters.
_WELL_CONDITIONED = 1e7


def draw_folds(sample: Sample, options: ValidationOptions) -> tuple[list[Ints], Ints]:
    """The folds to hold out, and the observations that are never held out.

    An observation is a position in the sample, and a row makes as many as its frequency.
    """
    for name, value in vars(options).items():
        if value is not None and name not in ("method", *_OPTIONS_OF_METHOD[options.method]):
            raise refuse(f"validation.{name}", f"`{name}` is not for {options.method}. Leave it out.")
    check_size("rows", sample.n, "observations to divide into folds", "Leave out `validation`.")
    observations = np.repeat(np.flatnonzero(sample.used), sample.frequency[sample.used].astype(np.intp))
    if sample.n < 4:
        raise refuse("validation", f"{sample.n} observations are too few to hold any out. Leave out `validation`.")
    if options.method == "leave_one_out":
        check_size("subsets", sample.n, "searches", "Use k_fold.")
        return list(observations[:, None]), observations[:0]

    # Dealing out a list that is shuffled within strata gives each part its share of each stratum.
    keys = [np.random.default_rng(or_default("validation.seed", options.seed, 1)).random(sample.n)]
    if options.stratify is not None:
        keys.append(np.nan_to_num(sample.table.column(options.stratify).as_text().values[observations], nan=-1))
    shuffled = observations[np.lexsort(keys)]
    if options.method == "k_fold":
        count = or_default("validation.folds", options.folds, min(10, sample.n))
        if count > sample.n:
            raise refuse("validation.folds", f"There are only {sample.n} observations. Ask for fewer folds.")
        return [np.sort(shuffled[start::count]) for start in range(count)], observations[:0]
    fraction = or_default("validation.training_fraction", options.training_fraction, 0.5)
    training = np.diff(np.floor(np.arange(sample.n + 1) * fraction + 0.5)) > 0
    if not 2 <= training.sum() <= sample.n - 2:
        message = "Each part of the split needs two observations or more. Bring `training_fraction` nearer to 0.5."
        raise refuse("validation.training_fraction", message)
    return [np.sort(shuffled[~training])], np.sort(shuffled[training])


class FoldData:
    """The rows as the whole data's Reduction sees them: the same columns, less the same shifts."""

    def __init__(self, frame: Frame, solution: Solution) -> None:
        self.frame, self.whole = frame, solution.reduction
        self.extended = solution.basis.extended and solution.basis.condition > _WELL_CONDITIONED
        if not frame.design.has_intercept_column:
            # Undoing a shift would leave its rounding in the column of a level that the training rows lack.
            self.whole = replace(self.whole, triangle=self.whole.unshifted, shifts=self.whole.shifts * 0)
        if not self.extended:
            rounded = np.append(0.0, np.maximum(self.whole.rounded[1:], 1.0))
            self.whole = replace(self.whole, shifts=as_floats(self.whole.shifts), rounded=rounded)

    @precise
    def rows(self, observations: Ints) -> tuple[Reals, Reals]:
        """The design and the response, shifted as a Solution's are."""
        data = self._augmented(observations) - self.whole.shifts
        return data[:, self.whole.design_columns], data[:, -1]

    def reductions(self, folds: Sequence[Ints], always: Ints) -> Iterator[Reduction]:
        """For each fold in turn, of all the other observations."""
        if self.extended:
            yield from map(self._extended_without, folds)
            return
        empty = np.zeros((len(self.whole.shifts),) * 2)
        for fold, triangle in zip(folds, self._without_each(folds, self._absorb(empty, [always])), strict=True):
            yield replace(self.whole, triangle=triangle, n=self.whole.n - len(fold))

    def _without_each(self, folds: Sequence[Ints], outside: Floats) -> Iterator[Floats]:
        """Half of the folds share a triangle of the other half, so a row is absorbed only log2(folds) times."""
        if len(folds) == 1:
            yield outside
            return
        first, second = folds[: len(folds) // 2], folds[len(folds) // 2 :]
        yield from self._without_each(first, self._absorb(outside, second))
        yield from self._without_each(second, self._absorb(outside, first))

    def _absorb(self, triangle: Floats, folds: Sequence[Ints]) -> Floats:
        for block in in_blocks(np.concatenate(folds)):
            rows = (self._augmented(block) - self.whole.shifts) * np.sqrt(self.frame.sample.weights[block])[:, None]
            triangle = as_floats(np.linalg.qr(np.vstack([triangle, rows]), mode="r"))
        return triangle

    def _extended_without(self, fold: Ints) -> Reduction:
        sample = self.frame.sample
        frequency = sample.frequency - np.bincount(fold, minlength=len(sample.used))
        training = replace(sample, used=sample.used & (frequency > 0), frequency=frequency)
        return reduce_rows_extended(replace(self.frame, sample=training), self.whole.shifts)

    def _augmented(self, rows: Ints) -> Reals:
        frame = self.frame
        if self.extended:
            matrix, response = extended_rows(frame, rows)
        else:
            matrix, response = frame.matrix(rows), frame.response[rows] - frame.offset[rows]
        constant = like(matrix, np.ones(len(rows)))
        return np.column_stack([constant, matrix[:, frame.design.has_intercept_column :], response])


def in_blocks(observations: Ints) -> Iterator[Ints]:
    for start in range(0, len(observations), BLOCK_ROWS):
        check_time()
        yield observations[start : start + BLOCK_ROWS]

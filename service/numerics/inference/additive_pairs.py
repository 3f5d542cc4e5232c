"""The largest normal statistic among all pairs of independent means, where one integral or a recursion gives it.

They do when each standard error is a part from one mean plus a part from the other. That is the true family for
equal groups, or for any three; spherical.py starts from it for others. On one side, a pair is the later mean less
the earlier (Hayter, 1990).
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from service.numerics.arrays import Floats, as_floats


@dataclass(frozen=True)
class AdditivePairs:
    """For i < j, (X_j - X_i) / (earlier_i + later_j), for independent X with standard deviations `spreads`."""

    spreads: Floats
    earlier: Floats
    later: Floats  # on two sides, the same as `earlier`
    sides: int = 1

    @staticmethod
    def nearest(std_errors: Floats, groups: int, sides: int = 1) -> "AdditivePairs":
        from scipy.optimize import nnls

        first, second = (np.eye(groups)[index] for index in np.triu_indices(groups, 1))
        ones = np.ones(len(std_errors))
        variances = nnls((first + second) / std_errors[:, None] ** 2, ones)[0]
        spreads = np.sqrt(np.maximum(variances, variances.max() / 400))
        implied = np.sqrt((first + second) @ spreads**2)
        shares = np.hstack([first, second]) if sides == 1 else first + second
        parts = np.maximum(nnls(shares / implied[:, None], ones)[0], 1e-12)
        return AdditivePairs(spreads, parts[:groups], parts[-groups:], sides)

    def roots(self) -> Floats:
        first, second = np.triu_indices(len(self.spreads), 1)
        means = np.diag(self.spreads)
        return as_floats((means[second] - means[first]) / (self.earlier[first] + self.later[second])[:, None])

    def tail(self, w: float) -> float:
        """For w >= 0. The integrals run over the least of all X_i + w earlier_i."""
        centres, step = w * self.earlier, self.spreads.min() / 24
        least = np.arange((centres - 7 * self.spreads).min(), (centres + 7 * self.spreads).max(), step)
        z = (least - centres[:, None]) / self.spreads[:, None]
        is_least = np.exp(-(z**2) / 2) / (self.spreads[:, None] * np.sqrt(2 * np.pi))
        stays = special.ndtr((least + w * self.later[:, None]) / self.spreads[:, None]) - special.ndtr(z)
        return 1 - (_all_overlap if self.sides == 2 else _none_rises)(is_least, stays, step)


def _all_overlap(is_least: Floats, stays: Floats, step: float) -> float:
    """Intervals overlap in pairs when each of them holds the least upper end."""
    others = (np.delete(stays, mean, axis=0).prod(axis=0) for mean in range(len(stays)))
    return float(sum(map(np.dot, is_least, others)) * step)


def _none_rises(is_least: Floats, stays: Floats, step: float) -> float:
    """Each X_j - w later_j is below the least before it. `density` is the running least's, on the paths so far."""
    from scipy.integrate import cumulative_simpson

    density, above = np.zeros(stays.shape[1]), np.ones(stays.shape[1])
    for becomes, leaves in zip(is_least, stays, strict=True):
        density = density * leaves + above * becomes
        above = cumulative_simpson(density[::-1], dx=step, initial=0)[::-1]
    return float(above[0])

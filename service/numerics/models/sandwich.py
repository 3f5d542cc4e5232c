"""Robust covariance: HC0 to HC3 (MacKinnon and White, 1985) and clustered (Liang and Zeger, 1986).

In orthonormal coordinates the bread is the identity, and the covariance is the sum of the scores' products.
"""

import numpy as np

from service.numerics.arrays import Floats, norm, ratio
from service.numerics.errors import InputError, listed
from service.numerics.models.sample import Sample
from service.numerics.notices import record, warn

LEVERAGE_ONE = 1 - 1e-10
LEVERAGE_POWERS = {"HC2": 1, "HC3": 2}  # of 1 - h, by which a squared residual is divided
# A robust variance this far below that of other directions is rounding error.
NO_VARIANCE = 1e-10
_CANCELLED = 1e-8


def sandwich_root(
    kind: str,
    cluster: str | None,
    sample: Sample,
    directions: Floats,
    residuals: Floats,
    complements: Floats | None = None,
) -> tuple[Floats, int]:
    """A square root of the effects' covariance and its df, from the directions and residuals of the rows used.

    `complements` are one less their leverages, if the caller has those.
    """
    weights, frequency = sample.weights[sample.used], sample.frequency[sample.used]
    n, rank = sample.n, directions.shape[1]
    scores = directions * (weights * residuals)[:, None]
    complements = leverage_complements(directions, weights) if complements is None else complements
    if n > rank and (alone := complements < 1 - LEVERAGE_ONE).any():
        cause = f"Row {listed(sample.table.rows[sample.used][alone])} has leverage one, so its residual is always zero"
        if kind in LEVERAGE_POWERS:
            message = f"{cause} and {kind} is undefined. Merge rare levels, leave the row out, or use HC1."
            raise InputError("invalid_data", message, option="covariance")
        warn("leverage_one", f"{cause}. Robust errors that depend on it are too small.")
    if cluster:
        _, membership = np.unique(sample.table.column(cluster).as_text().values[sample.used], return_inverse=True)
        count = int(membership.max()) + 1
        if count < 2:
            message = f"The rows used form one cluster of {cluster}. Clustered errors need two or more."
            raise InputError("invalid_data", message, option="cluster")
        totals = np.zeros((count, rank))
        np.add.at(totals, membership, scores * frequency[:, None])
        if norm(totals.ravel()) < _CANCELLED * norm(scores.ravel()):
            totals[:] = 0
            message = f"The model fits each cluster of {cluster} its own mean, so clustered errors are zero."
            warn("singular_covariance", f"{message} Tests are undefined. Cluster by something finer, or not at all.")
        correction = count / (count - 1) * ratio(n - 1, n - rank) if kind == "CR1" else 1.0
        record("clusters", count)
        return _root(totals) * np.sqrt(correction), count - 1

    if kind == "HC1":
        frequency = frequency * ratio(n, n - rank)
    elif kind in LEVERAGE_POWERS and n > rank:
        frequency = frequency / complements ** LEVERAGE_POWERS[kind]
    return _root(scores * np.sqrt(frequency)[:, None]), n - rank


def leverage_complements(directions: Floats, weights: Floats) -> Floats:
    return np.asarray(1 - weights * np.einsum("ij,ij->i", directions, directions))


def _root(scores: Floats) -> Floats:
    return np.asarray(np.linalg.qr(scores, mode="r")).T

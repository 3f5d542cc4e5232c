"""The least deviance, by Fisher scoring and then Newton's method, and the proof that it is one.

Each G is searched as A L L' A', with fixed axes A and a lower triangle L. Any L gives a valid G, and a G on
the boundary is an ordinary minimum in L. Once a direction of G is seen to have no variance it is set to
exactly zero and L loses a column. It then has no part in the standard errors or the df, as in SAS.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import block_diag

from service.numerics.arrays import Floats, Ints, as_floats
from service.numerics.models.mixed.likelihood import Likelihood, Point
from service.numerics.models.mixed.structures import Structure

_MOST_STEPS = 150
_MOST_HALVINGS = 30
# Bounds on g' H^-1 g, which is about the squared distance from the minimum in standard errors.
_FAR, _NEAR, _ENOUGH, _EXACT = 1.0, 1e-5, 1e-9, 1e-18
# An eigenvalue of an information matrix, scaled to a unit diagonal, below which it is singular.
_FLAT = 1e-10
# A variance below this many of its standard errors is zero.
_ZERO = 1e-4


class NotConverged(Exception):
    """The message says what went wrong."""

    def __init__(self, message: str, reached: Point | None = None) -> None:
        super().__init__(message)
        self.deviance = reached.deviance if reached else np.inf


@dataclass(frozen=True)
class Optimum:
    point: Point
    theta_root: Floats  # of the covariance of theta, from the observed information; a column for each free parameter
    ranks: list[int]  # of each random term's G
    steps: int

    @cached_property
    def theta_covariance(self) -> Floats:
        return self.theta_root @ self.theta_root.T


class _Root:
    """One G as a function of the free cells of L."""

    def __init__(self, structure: Structure, axes: Floats, variances: Floats) -> None:
        self.structure, self.axes, self.rank = structure, axes, len(variances)
        self.rows, self.columns = np.tril_indices(len(axes), m=self.rank)
        self.start = np.where(self.rows == self.columns, np.sqrt(variances)[self.columns], 0)

    def factor(self, cells: Floats) -> Floats:
        triangle = np.zeros((len(self.axes), self.rank))
        triangle[self.rows, self.columns] = cells
        return self.axes @ triangle

    def theta(self, cells: Floats) -> Floats:
        factor = self.factor(cells)
        return as_floats((factor @ factor.T)[np.tril_indices(len(factor))])

    def jacobian(self, cells: Floats) -> Floats:
        half = self.axes[:, None, self.rows] * self.factor(cells)[None, :, self.columns]
        return as_floats((half + half.swapaxes(0, 1))[np.tril_indices(len(half))])

    def slope(self, gradient: Floats) -> Floats:
        """The gradient as a symmetric matrix, along the axes."""
        by_cell = self.structure.matrix(gradient)
        return as_floats(self.axes.T @ (by_cell + np.diag(np.diag(by_cell))) @ self.axes / 2)

    def curvature(self, gradient: Floats) -> Floats:
        """What the Hessian in L gains because G is quadratic in it."""
        same_column = self.columns[:, None] == self.columns
        return as_floats(2 * self.slope(gradient)[np.ix_(self.rows, self.rows)] * same_column)


class _Search:
    """Its position holds the cells of each L, and then the parameters of R as they are."""

    def __init__(self, likelihood: Likelihood, roots: Sequence[_Root], residual: Floats) -> None:
        self.likelihood, self.roots = likelihood, roots
        self.edges = np.cumsum([len(root.start) for root in roots], dtype=np.intp)
        self.position = np.concatenate([*(root.start for root in roots), residual])
        point = self.at(self.position)
        if point is None:
            raise NotConverged("the covariance is singular")
        self.point, self.steps = point, 0

    def at(self, position: Floats) -> Point | None:
        *cells, residual = np.split(position, self.edges)
        thetas = (root.theta(own) for root, own in zip(self.roots, cells, strict=True))
        return self.likelihood.at(np.concatenate([*thetas, residual]))

    def chain(self) -> tuple[Floats, Floats]:
        """The Jacobian of theta and the curvature, for a position scaled so that its information is about one."""
        *cells, residual = np.split(self.position, self.edges)
        slopes, spans, unit = self.point.slopes, self.likelihood.covariance.spans, np.eye(len(residual))
        jacobian = block_diag(*(root.jacobian(own) for root, own in zip(self.roots, cells, strict=True)), unit)
        bends = (root.curvature(slopes.gradient[span]) for root, span in zip(self.roots, spans, strict=False))
        curvature = block_diag(*bends, 0 * unit)
        sizes = np.abs(np.diag(jacobian.T @ slopes.expected @ jacobian)) + np.abs(np.diag(curvature))
        self.scales = 1 / np.sqrt(np.where(sizes > 0, sizes, 1))
        return jacobian * self.scales, curvature * np.outer(self.scales, self.scales)

    def run(self) -> None:
        last = np.inf
        for _ in range(_MOST_STEPS):
            slopes, (jacobian, curvature) = self.point.slopes, self.chain()
            gradient = slopes.gradient @ jacobian
            values, vectors = np.linalg.eigh(jacobian.T @ slopes.hessian @ jacobian + curvature)
            step = _descent(values, vectors, gradient)
            distance, convex = float(-gradient @ step), values[0] > -_FLAT
            if convex and (distance < _EXACT or last / 2 < distance < _ENOUGH):
                return
            if not convex and distance < _NEAR:  # a saddle: leave it along its falling direction
                step = -np.copysign(1, gradient @ vectors[:, 0]) * vectors[:, 0]
            elif distance > _FAR and (self.steps < 5 or not convex):
                step = _descent(*np.linalg.eigh(jacobian.T @ slopes.expected @ jacobian + curvature), gradient)
            # So near the minimum, rounding in the deviance can hide the gain.
            self.move(step * self.scales, slack=_NEAR if convex and distance < _NEAR else 0)
            last = distance
        raise NotConverged(f"the likelihood was still rising after {_MOST_STEPS} steps", self.point)

    def move(self, step: Floats, slack: float) -> None:
        for halvings in range(_MOST_HALVINGS):
            position = self.position + step / 2**halvings
            point = self.at(position)
            if point and point.deviance < self.point.deviance + slack:
                self.position, self.point, self.steps = position, point, self.steps + 1
                return
        message = "the likelihood rises towards a singular covariance, or a variance of zero for the errors"
        raise NotConverged(message, self.point)


def _descent(values: Floats, vectors: Floats, gradient: Floats) -> Floats:
    return as_floats(-vectors @ (gradient @ vectors / np.maximum(np.abs(values), _FLAT)))


def unidentified(point: Point) -> Ints:
    """The parameters that can change together without changing the distribution of any residual."""
    slopes = point.slopes
    scales = 1 / np.sqrt(np.where(slopes.sizes > 0, slopes.sizes, 1))
    values, vectors = np.linalg.eigh(slopes.expected_restricted * np.outer(scales, scales))
    return np.flatnonzero((vectors[:, values < _FLAT] ** 2).sum(axis=1) > 1e-6)


def minimize(likelihood: Likelihood, start: Floats) -> Optimum:
    covariance = likelihood.covariance
    pairs = zip(covariance.random, covariance.matrices(start), strict=False)
    roots = [_Root(structure, np.eye(len(g)), np.diag(g)) for structure, g in pairs]
    residual, steps = start[covariance.spans[-1]], 0
    while True:
        search = _Search(likelihood, roots, residual)
        search.run()
        point, steps = search.point, steps + search.steps
        reduced = [_without_zeros(root, point, span) for root, span in zip(roots, covariance.spans, strict=False)]
        if [root.rank for root in reduced] == [root.rank for root in roots]:
            break
        roots, residual = reduced, point.theta[covariance.spans[-1]]

    for root, span in zip(reduced, covariance.spans, strict=False):
        _check_boundary(root, point, span)
    jacobian, curvature = search.chain()
    values, vectors = np.linalg.eigh(jacobian.T @ point.slopes.hessian @ jacobian + curvature)
    if values[0] < _FLAT:
        raise NotConverged("the likelihood has a ridge in place of a peak, so the estimates are not unique", point)
    return Optimum(point, jacobian @ vectors * np.sqrt(2 / values), [root.rank for root in roots], steps)


def _information_along(axis: Floats, point: Point, span: slice) -> float:
    """The root of the information on a variance in this direction of G."""
    change = np.outer(axis, axis)[np.tril_indices(len(axis))]
    return float(np.sqrt(abs(change @ point.slopes.expected[span, span] @ change)))


def _without_zeros(root: _Root, point: Point, span: slice) -> _Root:
    values, axes = np.linalg.eigh(root.structure.matrix(point.theta[span]))
    values, axes = values[::-1], axes[:, ::-1]
    sizes = values * [_information_along(axis, point, span) for axis in axes.T]
    kept = (sizes > _ZERO) & (np.arange(len(values)) < root.rank)
    return _Root(root.structure, axes[:, np.argsort(~kept, kind="stable")], values[kept])


def _check_boundary(root: _Root, point: Point, span: slice) -> None:
    """The Karush-Kuhn-Tucker condition: variance in a direction that has none must not lower the deviance."""
    values, vectors = np.linalg.eigh(root.slope(point.slopes.gradient[span])[root.rank :, root.rank :])
    for value, axis in zip(values, (root.axes[:, root.rank :] @ vectors).T, strict=True):
        if value < -10 * _ZERO * _information_along(axis, point, span):
            raise NotConverged("a variance came to rest at zero, where the likelihood is not greatest", point)

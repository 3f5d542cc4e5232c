"""Least squares in rational arithmetic, on the decimals that a request holds."""

from fractions import Fraction

import numpy as np


def decimals(values):
    return np.array([Fraction(repr(float(value))) for value in values], dtype=object)


def solved(matrix, right):
    """Gauss-Jordan elimination, for a positive definite matrix."""
    rows = np.column_stack([matrix, right])
    for i in range(len(rows)):
        rows[i] /= rows[i, i]
        others = np.arange(len(rows)) != i
        rows[others] -= np.outer(rows[others, i], rows[i])
    return rows[:, len(rows) :].reshape(np.shape(right))


def exact_coefficients(columns, response):
    columns = np.array(columns, dtype=object)
    return solved(columns @ columns.T, columns @ response).astype(float)


class ExactFit:
    """With an intercept."""

    def __init__(self, columns, response, covariance="classical"):
        x, y = np.array([decimals(values) for values in (np.ones(len(response)), *columns)]), decimals(response)
        shares = solved(x @ x.T, x)
        self.estimates = shares @ y
        squares = (y - self.estimates @ x) ** 2
        if covariance == "classical":
            squares[:] = squares.sum() / (len(y) - len(x))
        else:
            squares /= (1 - (shares * x).sum(axis=0)) ** {"HC0": 0, "HC2": 1, "HC3": 2}[covariance]
        self.covariance = (shares * squares) @ shares.T
        self.std_errors = np.sqrt(self.covariance.diagonal().astype(float))

    def f(self, matrix, rhs):
        rows = np.array([decimals(row) for row in matrix])
        departures = rows @ self.estimates - decimals(rhs)
        return float(departures @ solved(rows @ self.covariance @ rows.T, departures) / len(rows))

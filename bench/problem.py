"""A convex quadratic program for the peers, written with arrays of variables."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

Floats = NDArray[np.floating[Any]]
Indices = NDArray[np.int64]

NO_VARIABLE = -1


@dataclass(frozen=True)
class Problem:
    """Minimise constant + cost·x + quadratic·x² within bounds on x and on the rows, matrix @ x."""

    cost: Floats
    quadratic: Floats
    lower: Floats
    upper: Floats
    matrix: Any
    row_lower: Floats
    row_upper: Floats
    constant: float = 0.0

    def objective(self, x: ArrayLike) -> float:
        point = np.asarray(x, dtype=float)
        return float(self.constant + (self.cost + self.quadratic * point) @ point)

    def hessian(self) -> Any:
        hessian = sparse.diags(2 * self.quadratic, format="csc")
        hessian.eliminate_zeros()
        return hessian


def previous(variables: Indices) -> Indices:
    """The same variables one period earlier. Periods are the last axis."""
    shifted = np.roll(variables, 1, axis=-1)
    shifted[..., 0] = NO_VARIABLE
    return shifted


def at_start(value: ArrayLike, periods: int) -> Floats:
    """`value` in the first period and zero afterwards: what `previous` leaves out."""
    first = np.zeros(periods)
    first[0] = 1
    return np.asarray(value, dtype=float)[..., None] * first


def _flat(values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(np.asarray(values, dtype=float), shape).ravel()


class Builder:
    """Collects variables and rows. Every argument broadcasts, as in NumPy."""

    def __init__(self) -> None:
        self._variables: list[list[Floats]] = []
        self._rows: list[list[Floats]] = []
        self._entries: list[list[NDArray[Any]]] = []
        self._variable_count = 0
        self._row_count = 0

    def variables(
        self,
        shape: tuple[int, ...],
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        cost: ArrayLike = 0.0,
        quadratic: ArrayLike = 0.0,
    ) -> Indices:
        self._variables.append([_flat(part, shape) for part in (cost, quadratic, lower, upper)])
        first = self._variable_count
        self._variable_count += math.prod(shape)
        return np.arange(first, self._variable_count).reshape(shape)

    def rows(
        self,
        shape: tuple[int, ...],
        lower: ArrayLike,
        upper: ArrayLike,
        terms: Sequence[tuple[ArrayLike, Indices]] = (),
    ) -> Indices:
        """Adds lower ≤ Σ coefficient × variable ≤ upper, summing over a term's further axes."""
        self._rows.append([_flat(lower, shape), _flat(upper, shape)])
        first = self._row_count
        self._row_count += math.prod(shape)
        rows = np.arange(first, self._row_count).reshape(shape)
        for coefficient, variables in terms:
            self.add(rows, coefficient, variables)
        return rows

    def add(self, rows: Indices, coefficient: ArrayLike, variables: Indices) -> None:
        parts = np.broadcast_arrays(np.asarray(coefficient, dtype=float), rows, variables)
        self._entries.append([part[parts[2] != NO_VARIABLE] for part in parts])

    def problem(self, constant: float = 0.0) -> Problem:
        cost, quadratic, lower, upper = map(np.concatenate, zip(*self._variables, strict=True))
        row_lower, row_upper = map(np.concatenate, zip(*self._rows, strict=True))
        values, rows, columns = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = sparse.csr_matrix((values, (rows, columns)), (len(row_lower), len(cost)))
        matrix.eliminate_zeros()
        return Problem(cost, quadratic, lower, upper, matrix, row_lower, row_upper, constant)

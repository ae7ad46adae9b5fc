"""Evaluates a Chebyshev series in several variables, quickly and in bounded memory."""

from collections.abc import Sequence

import numpy as np

from scf_cad.basics import Floats


def basis(x: Floats, count: int) -> Floats:
    """T_0 to T_(count-1), as [term, ...]."""
    terms = np.ones((count, *np.shape(x)))
    terms[1], twice = x, 2 * x
    for k in range(2, count):
        terms[k] = twice * terms[k - 1] - terms[k - 2]
    return terms


def evaluate(coefficients: Floats, variables: Sequence[Floats]) -> Floats:
    """The series, where each variable is a scalar or a vector of one common length."""
    for axis in reversed(range(len(variables))):  # scalars first: each takes a whole axis away
        if np.ndim(variables[axis]) == 0:
            coefficients = np.tensordot(coefficients, basis(variables[axis], coefficients.shape[axis]), (axis, 0))
    vectors = [variable for variable in variables if np.ndim(variable)]
    if not vectors:
        return coefficients
    first, *rest = (basis(vector, count) for vector, count in zip(vectors, coefficients.shape, strict=True))
    if rest:  # two variables go into the one matrix product, which is much faster than the sums after it
        first = (first[:, None] * rest.pop(0)).reshape(-1, first.shape[1]) if len(rest) > 1 else first
    total = coefficients.reshape(len(first), -1).T @ first
    for terms in rest:
        total = np.einsum("kmn,kn->mn", total.reshape(len(terms), -1, total.shape[-1]), terms)
    return np.asarray(total[0])

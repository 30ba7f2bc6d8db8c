"""Matrices and comparisons that the tests share."""

import numpy as np
import pytest
from numpy.typing import DTypeLike

each_type = pytest.mark.parametrize("dtype", ["float32", "float64", "complex64", "complex128"])
each_order = pytest.mark.parametrize("order", ["C", "F"])


def random(*shape: int, dtype: DTypeLike = "float64", order: str = "C", seed: int = 1) -> np.ndarray:
    rng = np.random.default_rng([seed, *shape])
    x = rng.normal(size=shape) + 1j * rng.normal(size=shape)
    return np.array(x if np.dtype(dtype).kind == "c" else x.real, dtype, order=order)


def precise(x: np.ndarray) -> np.ndarray:
    return x.astype(np.result_type(x, np.float64))


def adjoint(x: np.ndarray) -> np.ndarray:
    return x.conj().T


def assert_close(found: np.ndarray, expected: np.ndarray, roundings: float = 100) -> None:
    """Allows an error of `roundings` times eps times the largest expected entry."""
    assert np.shape(found) == np.shape(expected)
    tolerance = roundings * float(np.finfo(found.dtype).eps) * np.max(np.abs(expected), initial=0)
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def numpys_r(x: np.ndarray) -> np.ndarray:
    """NumPy's R, with signs changed to make the diagonal positive."""
    r = np.linalg.qr(precise(x), mode="r")
    return r * np.sign(r.diagonal().real)[:, None]


def assert_orthonormal(q: np.ndarray) -> None:
    assert_close((adjoint(precise(q)) @ q).astype(q.dtype), np.eye(q.shape[1]))

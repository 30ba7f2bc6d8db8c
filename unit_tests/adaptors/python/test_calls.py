"""Each call's results, against NumPy and SciPy."""

import importlib.metadata
import pickle
import re
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg
import scipy.stats
import skinnyqr
from support import (
    adjoint,
    assert_close,
    assert_orthonormal,
    each_order,
    each_type,
    numpys_r,
    precise,
    random,
)


@each_type
@each_order
def test_factor_and_qr_are_numpys(dtype: str, order: str) -> None:
    x = random(3000, 7, dtype=dtype, order=order)
    q, r = skinnyqr.qr(x)
    assert q.dtype == r.dtype == skinnyqr.factor(x).dtype == dtype
    assert_close(r, numpys_r(x))
    assert_close(skinnyqr.factor(x), numpys_r(x))
    assert_close(skinnyqr.factor(x + 3, center=True), numpys_r(x - precise(x).mean(axis=0)))
    assert_close(q @ r, x)
    assert_orthonormal(q)


@pytest.mark.parametrize("seed", range(40))
def test_any_small_shape_and_rank_gives_numpys_shapes(seed: int) -> None:
    rng = np.random.default_rng(seed)
    m, n, inner = (int(size) for size in rng.integers(0, 7, size=3))
    dtype = "complex128" if seed % 2 else "float64"
    x = random(m, inner, dtype=dtype, seed=seed) @ random(inner, n, dtype=dtype, seed=seed + 99)
    k, rank = min(m, n), min(m, n, inner)
    for result in (skinnyqr.qr(x), skinnyqr.qr(x, pivoting=True)):
        assert (result.Q.shape, result.R.shape, result.rank) == ((m, k), (k, n), rank)
        assert_close(result.Q @ result.R, x[:, getattr(result, "P", slice(None))])
        assert_orthonormal(result.Q)
        assert not np.tril(result.R, -1).any()
    u, s, vh = skinnyqr.svd(x)
    assert (u.shape, s.shape, vh.shape) == ((m, k), (k,), (k, n))
    assert_close(u * s @ vh, x)
    b = random(m, dtype=dtype)
    assert_close(skinnyqr.lstsq(x, b).x, np.linalg.pinv(x, 1e-10) @ b, 1e5)


def test_pivoting_is_scipys() -> None:
    x = random(500, 6) * [1, 50, 3, 7, 0.1, 20]
    assert list(skinnyqr.qr(x, pivoting=True).P) == list(scipy.linalg.qr(x, pivoting=True)[2])


@each_type
@each_order
def test_a_krylov_basis_grows_in_place(dtype: str, order: str) -> None:
    diagonal = np.linspace(1, 100, 400).astype(dtype)[:, None]
    basis = np.zeros((400, 40), dtype, order=order)
    block = random(400, 4, dtype=dtype)
    for k in range(0, 40, 4):
        basis[:, k : k + 4] = block
        result = skinnyqr.orthonormalize_against(basis[:, :k], basis[:, k : k + 4], overwrite_x=True)
        assert result.rank == 4
        assert_close(basis[:, :k] @ result.C + basis[:, k : k + 4] @ result.R, block)
        block = diagonal * result.Q
    assert_orthonormal(basis)
    assert skinnyqr.orthonormalize_against(basis, basis[:, :2]).rank == 0


@each_type
@pytest.mark.parametrize("columns", [(), (1,), (3,)])
def test_lstsq_is_numpys(dtype: str, columns: tuple[int, ...]) -> None:
    a, b = random(2000, 5, dtype=dtype), random(2000, *columns, dtype=dtype)
    x, norms, rank = skinnyqr.lstsq(a, b)
    expected, squares, _, _ = np.linalg.lstsq(precise(a), precise(b), rcond=None)
    assert (x.dtype, rank) == (dtype, 5)
    assert_close(x, expected, 1000)
    assert_close(norms, np.sqrt(squares))


@each_type
def test_weights_a_ridge_and_an_intercept_are_an_augmented_system(dtype: str) -> None:
    a, b = random(900, 4, dtype=dtype) + 2, random(900, 2, dtype=dtype) + 5
    weights = random(900) ** 2
    root = np.sqrt(weights)[:, None]
    design = np.vstack([root * np.column_stack([np.ones(900), a]), 3 * np.eye(5)[1:]])
    expected = scipy.linalg.lstsq(design, np.vstack([root * b, np.zeros((4, 2))]))[0]
    fit = skinnyqr.lstsq(a, b, weights=weights, ridge=9, intercept=True)
    assert fit.x.dtype == dtype
    assert_close(fit.x, expected)


def test_standard_errors_are_scipys() -> None:
    t, y = random(50) + 4, random(50, seed=2)
    line = scipy.stats.linregress(t, y)
    fit = skinnyqr.lstsq(t[:, None], y, intercept=True, standard_errors=True)
    assert_close(fit.x, np.array([line.intercept, line.slope]))
    assert_close(fit.standard_errors, np.array([line.intercept_stderr, line.stderr]))
    assert fit.degrees_of_freedom == 48
    assert pickle.loads(pickle.dumps(fit)).degrees_of_freedom == 48
    assert skinnyqr.lstsq(t[:, None], y).standard_errors is None


def test_the_rank_follows_the_tolerance_but_not_the_units() -> None:
    a, b = random(100, 3), random(100)
    a[:, 2] = a[:, 0] + 1e-6 * a[:, 2]
    a *= [1e100, 1e-100, 1]
    assert skinnyqr.lstsq(a, b).rank == skinnyqr.lstsq(a, b, rank_tolerance=0).rank == 3
    assert skinnyqr.lstsq(a, b, rank_tolerance=1e-3).rank == 2


@each_type
@each_order
@pytest.mark.parametrize("center", [False, True])
def test_svd_is_numpys(dtype: str, order: str, center: bool) -> None:
    x = random(1500, 6, dtype=dtype, order=order) * np.arange(1, 7).astype(dtype) + 2
    mean = precise(x).mean(axis=0)
    u, s, vh = np.linalg.svd(precise(x) - center * mean, full_matrices=False)
    result = skinnyqr.svd(x, k=2, center=center)
    assert_close(result.S, s[:2])
    assert_close(result.U * result.S @ result.Vh, u[:, :2] * s[:2] @ vh[:2], 1000)
    assert_orthonormal(result.U)
    assert_orthonormal(adjoint(result.Vh))
    if center:
        assert_close(result.mean, mean)
    assert_close(skinnyqr.svd(x, center=center, compute_uv=False), s)
    assert skinnyqr.svd(x, compute_u=False).U is None


def test_the_library_has_the_packages_version() -> None:
    assert skinnyqr.__version__ == importlib.metadata.version("skinnyqr")


def test_the_manuals_code_runs() -> None:
    page = (Path(__file__).parents[3] / "docs/python.md").read_text()
    names: dict[str, object] = {}
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(block, names)  # noqa: S102
    assert_close(names["streamed"].x, names["fit"].x)

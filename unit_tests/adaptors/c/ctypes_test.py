"""Calls the C interface from NumPy. Usage: ctypes_test.py PATH_TO_LIBSKINNYQR_C"""

import ctypes
import sys

try:
    import numpy as np
except ImportError:
    print("SKIPPED: NumPy is not installed")
    sys.exit(77)

LIBRARY = ctypes.CDLL(sys.argv[1])
CHOLQR2, BREAKDOWN, ERROR = 2, 1, -3
M, N = 5000, 7
WITHOUT_RANK = ("apply_q", "project", "multiply", "inner_products", "gram", "reconstruct_q")
Apply = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p)


class Options(ctypes.Structure):
    """The options struct of the first release, so that its binary interface is tested too."""

    _fields_ = (
        ("size", ctypes.c_int64), ("method", ctypes.c_int64), ("rank_tolerance", ctypes.c_double),
        ("ridge", ctypes.c_double), ("intercept", ctypes.c_int64),
        ("basic_solution", ctypes.c_int64), ("plan", ctypes.c_void_p),
    )


class InnerProduct(ctypes.Structure):
    _fields_ = (
        ("apply", Apply), ("data", ctypes.c_void_p), ("image", ctypes.c_void_p),
        ("ld", ctypes.c_int64),
    )


class Caller:
    """Calls the C functions for one scalar type and one layout."""

    def __init__(self, letter: str, dtype: str, by_rows: bool, plan: ctypes.c_void_p) -> None:
        self.letter, self.dtype, self.by_rows, self.plan = letter, dtype, by_rows, plan
        self.real = np.finfo(dtype).dtype
        self.rng = np.random.default_rng(1)

    def laid_out(self, a: np.ndarray) -> np.ndarray:
        return np.array(a, order="C" if self.by_rows else "F")

    def random(self, *shape: int) -> np.ndarray:
        x = self.rng.normal(size=shape).astype(self.dtype)
        if self.letter in "cz":
            x += 1j * self.rng.normal(size=shape)
        return self.laid_out(x)

    def options(self, **fields: float) -> object:
        return ctypes.byref(Options(size=ctypes.sizeof(Options), plan=self.plan, **fields))

    def call(self, name: str, *arguments: object, code: int = 0) -> int:
        """Calls a C function, adding each matrix's leading dimension. Returns the matrix rank."""
        words: list[object] = [101 if self.by_rows else 102]
        for a in arguments:
            if not isinstance(a, np.ndarray):
                words.append(ctypes.c_int64(a) if isinstance(a, int) else a)
                continue
            words.append(a.ctypes)
            if a.ndim == 2:
                words.append(ctypes.c_int64(a.shape[int(self.by_rows)]))
        rank, message = ctypes.c_int64(), ctypes.create_string_buffer(512)
        words += [message] if name in WITHOUT_RANK else [ctypes.byref(rank), message]
        assert getattr(LIBRARY, f"skinnyqr_{self.letter}{name}")(*words) == code, message.value
        return rank.value

    def expect_close(self, found: np.ndarray, expected: np.ndarray) -> None:
        tolerance = 100 * float(np.finfo(self.dtype).eps) * abs(expected).max()
        np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance)


def check_orthonormalize(c: Caller) -> None:
    x, r = c.random(M, N), c.random(N, N)
    q = c.laid_out(x)
    assert c.call("orthonormalize", M, N, q, r) == N
    c.expect_close(q @ r, x)
    c.expect_close(abs(r), abs(np.linalg.qr(x, mode="r")))
    rebuilt, gram = c.random(M, N), c.random(N, N)
    c.call("reconstruct_q", M, N, x, r, rebuilt, c.options())
    c.expect_close(rebuilt, q)
    c.call("gram", M, N, x, gram, None)
    c.expect_close(gram, x.conj().T @ x)

    y, coefficients, s = c.random(M, 2), c.random(N, 2), c.random(2, 2)
    p = c.laid_out(y)
    assert c.call("orthonormalize_against", M, N, 2, q, p, coefficients, s, None) == 2
    c.expect_close(q @ coefficients + p @ s, y)


def check_products(c: Caller) -> None:
    x, b, y, products = c.random(M, 40), c.random(40, N), c.random(M, N), c.random(40, N)
    c.call("inner_products", M, 40, N, x, y, products, None)
    c.expect_close(products, x.conj().T @ y)
    for adds in (1, 0):
        expected = x @ b + adds * y
        c.call("multiply", ctypes.c_int(adds), M, 40, N, x, b, y, c.options())
        c.expect_close(y, expected)
    c.call("multiply", ctypes.c_int(0), M, 40, N, x, b, x, None)
    c.expect_close(x[:, :N], y)


def check_inner_product(c: Caller) -> None:
    masses = c.rng.uniform(1, 9, size=(M, 1)).astype(c.real)
    v = c.laid_out(np.linalg.qr(c.random(M, N))[0] / np.sqrt(masses))
    x, image, coefficients, r = c.random(M, 2), c.random(M, 2), c.random(N, 2), c.random(2, 2)
    x[:, 0] = v[:, 3]
    q, order, code = c.laid_out(x), np.zeros(2, np.intc), 0

    def apply(_: int) -> int:
        image[:] = masses * q
        return code

    metric = ctypes.byref(InnerProduct(Apply(apply), None, image.ctypes.data, 2 if c.by_rows else M))
    c.call("project", M, N, 2, v, q, coefficients, metric, None)
    c.expect_close(coefficients, v.conj().T @ (masses * x))
    c.expect_close(q, x - v @ coefficients)

    q[:] = x
    arguments = M, N, 2, v, q, coefficients, r, order, metric, None
    assert c.call("orthonormalize_against_ex", *arguments) == 1
    assert list(order) == [1, 0]
    c.expect_close(v @ coefficients + q @ r, x[:, order])
    c.expect_close(np.hstack([v, q]).conj().T @ image, np.eye(N + 2)[:, N:])
    code = 5
    c.call("orthonormalize_against_ex", *arguments, code=ERROR)


def check_pivoting(c: Caller) -> None:
    x, r, order = c.random(M, N), c.random(N, N), np.empty(N, dtype=np.intc)
    x[:, 3] = x[:, 1]
    x[:, 5] = x[:, 0] + x[:, 5] / 1000
    assert c.call("factor_ex", M, N, x, r, order, None, c.options()) == N - 1
    c.expect_close(r.conj().T @ r, x[:, order].conj().T @ x[:, order])
    c.call("factor_ex", M, N, x, r, None, None, c.options(method=CHOLQR2), code=BREAKDOWN)
    q = c.laid_out(x)
    assert c.call("orthonormalize_ex", M, N, q, r, order, c.options(rank_tolerance=0.01)) == N - 2
    assert list(order[-2:]) == [3, 5]
    c.expect_close(q @ r, x[:, order])


def check_householder(c: Caller) -> None:
    x, tau = c.random(M, N), c.random(N)
    a = c.laid_out(x)
    assert c.call("householder", M, N, a, tau, c.options()) == N
    lapacks, lapacks_tau = np.linalg.qr(x, mode="raw")
    c.expect_close(a, lapacks.T)
    c.expect_close(tau, lapacks_tau)
    c.call("apply_q", ctypes.c_int(1), M, N, N, a, tau, x, c.options())
    c.expect_close(x, np.triu(a))


def check_svd(c: Caller) -> None:
    x, v, u, means = c.random(M, N) + 3, c.random(N, N), c.random(M, 2), c.random(N)
    sigma = np.empty(N, dtype=c.real)
    assert c.call("svd", M, N, 2, x, sigma, v, u, means, c.options(intercept=1)) == N
    c.expect_close(means, x.astype(complex).mean(axis=0))
    c.expect_close(sigma, np.linalg.svd(x - means, compute_uv=False))
    c.expect_close(u * sigma[:2], (x - means) @ v[:, :2])
    assert c.call("svd", M, N, 0, x, sigma, v, None, 0, None, None) == N
    c.expect_close(sigma, np.linalg.svd(x, compute_uv=False))


def check_regression(c: Caller) -> None:
    a, b, x = c.random(M, N), c.random(M, 2) + 1, c.random(N + 1, 2)
    weights, norms = c.rng.uniform(size=M).astype(c.real), np.empty(2, dtype=c.real)
    errors, freedom = c.laid_out(x.real), ctypes.c_double()
    design = np.column_stack([np.ones(M), a])
    weighted = design.conj().T * weights
    for ridge in (100.0, 0.0):
        outputs = x, norms, None, 0, errors, ctypes.byref(freedom)
        options = c.options(intercept=1, ridge=ridge)
        assert c.call("least_squares_ex", M, N, 2, a, b, weights, *outputs, options) == N + 1
        inverse = np.linalg.inv(weighted @ design + np.diag([0] + [ridge] * N))
        c.expect_close(x, inverse @ weighted @ b)
    assert freedom.value == M - N - 1
    c.expect_close(errors, np.outer(np.sqrt(inverse.diagonal().real / freedom.value), norms))

    a[:, 4] = a[:, 2]
    x = c.random(N, 2)
    outputs = x, norms, None, 0, None, 0, None
    c.call("least_squares_ex", M, N, 2, a, b, None, *outputs, c.options(basic_solution=1))
    assert list(np.flatnonzero(x[:, 0] == 0)) == [4]


one_plan = ctypes.c_void_p()
assert LIBRARY.skinnyqr_plan_create(ctypes.byref(one_plan), None) == 0
for kind in zip("sdcz", ["float32", "float64", "complex64", "complex128"]):
    for layout in (False, True):
        for check in (
            check_orthonormalize, check_pivoting, check_householder, check_svd, check_regression,
            check_products, check_inner_product,
        ):
            check(Caller(*kind, layout, one_plan))
LIBRARY.skinnyqr_plan_destroy(one_plan)

"""Calls the C interface from NumPy. Usage: ctypes_test.py PATH_TO_LIBSKINNYQR_C"""

import ctypes
import sys

try:
    import numpy as np
except ImportError:
    print("SKIPPED: NumPy is not installed")
    sys.exit(77)


def check_orthonormalize(library: ctypes.CDLL, letter: str, dtype: str, by_rows: bool) -> None:
    m, n = 5000, 7
    rng = np.random.default_rng(1)
    x = rng.normal(size=(m, n)).astype(dtype)
    if letter in "cz":
        x += 1j * rng.normal(size=(m, n))
    q = np.array(x, order="C" if by_rows else "F")
    r = np.empty_like(q, shape=(n, n))
    size = ctypes.c_int64
    rank = size()
    code = getattr(library, f"skinnyqr_{letter}orthonormalize")(
        101 if by_rows else 102, size(m), size(n), q.ctypes, size(n if by_rows else m),
        r.ctypes, size(n), ctypes.byref(rank), None,
    )
    assert (code, rank.value) == (0, n)
    tolerance = 100 * float(np.finfo(dtype).eps)
    np.testing.assert_allclose(q @ r, x, atol=tolerance)
    np.testing.assert_allclose(abs(r), abs(np.linalg.qr(x, mode="r")), atol=tolerance * m**0.5)


for kind in zip("sdcz", ["float32", "float64", "complex64", "complex128"]):
    for order in (False, True):
        check_orthonormalize(ctypes.CDLL(sys.argv[1]), *kind, order)

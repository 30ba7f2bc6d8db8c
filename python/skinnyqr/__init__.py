"""QR factorization, least squares and the SVD of tall and very skinny matrices.

Arrays of float32, float64, complex64 and complex128 are read without a copy, in C or Fortran order.
Other input is converted, as in SciPy. Each call releases the GIL, and runs on OpenMP threads.
Invalid input raises ValueError, or its subclass numpy.linalg.LinAlgError.
"""

from ._accumulator import Accumulator
from ._calls import factor, lstsq, orthonormalize_against, qr, svd
from ._library import instruction_set, version
from ._results import LstsqResult, OrthonormalizeResult, PivotedQRResult, QRResult, SVDResult

__version__ = version
__all__ = [
    "Accumulator",
    "LstsqResult",
    "OrthonormalizeResult",
    "PivotedQRResult",
    "QRResult",
    "SVDResult",
    "factor",
    "instruction_set",
    "lstsq",
    "orthonormalize_against",
    "qr",
    "svd",
]
del version

"""QR factorization of tall and very skinny matrices, and what builds on it.

Arrays of float32, float64, complex64 and complex128 are read where they lie, in any order. Anything
else is converted, as SciPy does. Each call releases the GIL, and runs on OpenMP threads. Bad input
raises ValueError, or its subclass numpy.linalg.LinAlgError.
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

"""Makes a stand-in for Belos's next interface, which no package has yet, from the headers of 13.2.

Each class with an operator type gets the parameter DM, and the small matrices become
MirroredMatrix (see BelosDenseMatTraits.hpp here). Only the factory of ortho managers gets a default
for DM, so an adaptor that fails to pass it on does not compile.

Usage: make_stand_in.py BELOS_HEADERS OUTPUT"""

import re
import sys
from pathlib import Path

PARAMETERS = r"template\s*<\s*(?:(?:class|typename) \w+\s*,\s*)+class MV\s*,\s*class OP\b"
WITHOUT_DM = r"[^;{]*?(?:class|struct) (?:Undefined)?OperatorTraits\b"
ARGUMENTS = r"\b(\w+)(\s*<\s*\w+\s*,\s*MV\s*,\s*OP\b)"
DENSE = r"(?<![:\w])(?:Teuchos::)?SerialDense(Matrix|Vector)\s*<\s*int\s*,\s*(Scalar\w*|scalar_type)\s*>"
# The classes for Belos's own types of multivector are not needed.
EMPTIED = ("BelosSolverFactory_Belos.hpp",)


def with_dm(match: re.Match[str]) -> str:
    return match[0] if match[1].endswith("OperatorTraits") else match[0] + ", DM"


def rewritten(name: str, code: str) -> str:
    code = re.sub(f"({PARAMETERS})(?!{WITHOUT_DM})", r"\1, class DM", code)
    code = re.sub(ARGUMENTS, with_dm, code)
    code = re.sub(r"DM(?=\s*>\s*class OrthoManagerFactory)", "DM = MirroredMatrix<Scalar>", code)
    if "MultiVecTraits" not in name:  # MultiVecTraits works on the device's copy, the base class
        code = re.sub(DENSE, r"::Belos::Mirrored\1<\2>", code)
    code = code.replace("#ifdef HAVE_BELOS_THYRA", "#if 0")
    # Tpetra's factory would register the solvers that are compiled into Trilinos.
    code = code.replace("Details::Tpetra::registerSolverFactory();", "")
    code = re.sub(r"class NT>(\s*class SolverFactorySelector<.*?)> {", r"class NT, class DM>\1, DM> {", code)
    code = re.sub(r"(typedef TpetraSolverFactory<.*)> type;", r"\1, DM> type;", code)
    return "#include <BelosDenseMatTraits.hpp>\n" + code


def main() -> None:
    output = Path(sys.argv[2])
    output.mkdir(exist_ok=True)
    for header in Path(sys.argv[1]).glob("Belos*.hpp"):
        code = "" if header.name in EMPTIED else rewritten(header.name, header.read_text("latin-1"))
        copy = output / header.name
        if not copy.exists() or copy.read_text("latin-1") != code:  # spares a rebuild
            copy.write_text(code, "latin-1")


if __name__ == "__main__":
    main()

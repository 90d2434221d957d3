"""The command line, with the seconds that each factorisation takes written to factorising.txt."""

import time

from scipy import sparse

from hullproof.app.cli import main
from hullproof.fem import cholesky

_factorise = cholesky.factorise


def _timed(lower: sparse.csr_array) -> cholesky.Factor | None:
    start = time.perf_counter()
    factor = _factorise(lower)
    with open("factorising.txt", "a") as log:
        print(time.perf_counter() - start, file=log)
    return factor


if __name__ == "__main__":
    cholesky.factorise = _timed
    main()

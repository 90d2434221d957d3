"""The kernels that cvxopt's OpenBLAS is told to use. Models are from Intel's and AMD's manuals."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from hullproof.fem import kernels

SETTING = "OPENBLAS_CORETYPE"
SAPPHIRE_RAPIDS = "cpu family\t: 6\nmodel\t\t: 143\nflags\t\t: sse2 avx fma avx2 avx512f\n\n"
CASCADE_LAKE = SAPPHIRE_RAPIDS.replace("143", "85")
SANDY_BRIDGE = "cpu family\t: 6\nmodel\t\t: 45\nflags\t\t: sse2 avx\n\n"


@pytest.mark.parametrize(
    ("processor", "own", "expected"),
    [
        (SAPPHIRE_RAPIDS, None, "Haswell"),
        (SAPPHIRE_RAPIDS, "Nehalem", "Nehalem"),
        (CASCADE_LAKE, None, None),
        (SANDY_BRIDGE, None, None),
        (None, None, None),
    ],
    ids=["newer", "the user's own", "known", "without AVX2", "not Linux"],
)
def test_the_kernels_are_named_only_during_the_import(
    processor, own, expected, tmp_path: Path, monkeypatch
) -> None:
    description = tmp_path / "cpuinfo"
    if processor:
        description.write_text(processor)
    seen = []
    monkeypatch.setattr(kernels, "_PROCESSORS", description)
    monkeypatch.setattr(kernels, "import_module", lambda _: seen.append(os.environ.get(SETTING)))
    monkeypatch.delitem(sys.modules, "cvxopt", raising=False)
    monkeypatch.delenv(SETTING, raising=False)
    if own:
        monkeypatch.setenv(SETTING, own)
    kernels.load_cvxopt()
    assert seen == [expected]
    assert os.environ.get(SETTING) == own


@pytest.mark.skipif(
    not kernels._suits_the_kernels(kernels._first_processor()), reason="needs Linux and AVX2"
)
def test_the_solver_loads_cvxopt_with_those_kernels() -> None:
    program = (
        "from hullproof.fem import cholmod; import threadpoolctl; cholmod.library();"
        "pools = threadpoolctl.threadpool_info();"
        "print(*(pool['architecture'] for pool in pools if 'cvxopt' in pool['filepath']))"
    )
    environment = {name: value for name, value in os.environ.items() if name != SETTING}
    done = subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["Haswell"]

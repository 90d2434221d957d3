"""Record what the jobs give on some cases, and compare two records, to show what a change moves.

    python tools/baseline.py record FOLDER CASE... [--jobs check,optimize,verify,run]
    python tools/baseline.py compare BEFORE AFTER [--tolerance 1e-9]

The jobs are check, optimize, verify, refine, frame, export and run. Record both on one machine,
with OPENBLAS_NUM_THREADS=1. A refusal is recorded as its message. Text, ids and verdicts must be
identical, and numbers within the relative tolerance. Times are reported and never compared.
"""

import argparse
import dataclasses
import hashlib
import json
import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import hullproof

# Differences of large numbers, which are rounding errors themselves.
RESIDUES = ("equilibrium_error", "mass_error")
FORCES = ("applied_n", "reaction_n")
MOST_DIFFERENCES_SHOWN = 5


def digest(value: Any) -> Any:
    """Return fields as JSON, with each array reduced to its shape and two sums."""
    if isinstance(value, np.ndarray):
        sizes = np.abs(np.nan_to_num(value.astype(float))).ravel()
        ramp = np.linspace(1, 2, len(sizes))
        return {
            "shape": list(value.shape),
            "sum": float(sizes.sum()),
            "moment": float(sizes @ ramp),
        }
    if dataclasses.is_dataclass(value):
        return {
            field.name: digest(getattr(value, field.name)) for field in dataclasses.fields(value)
        }
    if isinstance(value, tuple | list):
        return [digest(item) for item in value]
    return value.item() if isinstance(value, np.generic) else value


def verified(case: hullproof.Case, **options: Any) -> dict[str, Any]:
    result = hullproof.verify(case, **options)
    return result.to_dict() | {"fields": digest(result._fields)}


def exported(case: hullproof.Case) -> dict[str, Any]:
    """Return the checksum of each deck and table that is written for the case."""
    with tempfile.TemporaryDirectory() as folder:
        result = hullproof.export(
            case, folder, formats=["calculix", "nastran", "csv"], load_cases=["1"]
        )
        return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in result.files}


JOBS: dict[str, Callable[[hullproof.Case], dict[str, Any]]] = {
    "check": lambda case: hullproof.check(case).to_dict(),
    "optimize": lambda case: hullproof.optimize(case).to_dict(),
    "verify": verified,
    "refine": lambda case: verified(case, refine=True),
    "frame": lambda case: verified(case, model="frame"),
    "export": exported,
    "run": lambda case: hullproof.run(case).to_dict(),
}


def record(folder: Path, sources: list[str], jobs: list[str]) -> None:
    """Write one JSON file for each case and job. Those that are there already are kept."""
    folder.mkdir(parents=True, exist_ok=True)
    for source in sources:
        for job in jobs:
            target = folder / f"{Path(source).stem}.{job}.json"
            if target.exists():
                continue
            start = time.process_time()
            try:
                result = JOBS[job](hullproof.load_case(source))
            except (hullproof.CaseError, hullproof.AnalysisError) as error:
                result = {"refused": str(error)}
            seconds = time.process_time() - start
            target.write_text(json.dumps({"seconds": seconds, "result": result}))


def differences(
    before: Any, after: Any, tolerance: float, path: str = "", scale: float = 0.0
) -> Iterator[str]:
    """Yield a line for each place at which two results differ. `scale` is the size that counts as
    large there.
    """
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before.keys() ^ after.keys():
            yield f"{path}.{key}: only {'before' if key in before else 'after'}"
        for key in before:
            if key not in after or (tolerance and key in RESIDUES):
                continue
            size = max(map(abs, before[key])) if key in FORCES else 0.0
            yield from differences(before[key], after[key], tolerance, f"{path}.{key}", size)
    elif isinstance(before, list) and isinstance(after, list):
        if len(before) != len(after):
            yield f"{path}: {len(before)} entries, then {len(after)}"
        for index, (old, new) in enumerate(zip(before, after, strict=False)):
            yield from differences(old, new, tolerance, f"{path}[{index}]", scale)
    elif isinstance(before, float) and isinstance(after, float):
        close = math.isclose(before, after, rel_tol=tolerance, abs_tol=tolerance * scale)
        if not close and not (math.isnan(before) and math.isnan(after)):
            yield f"{path}: {before!r}, then {after!r}"
    elif before != after:
        yield f"{path}: {before!r:.300}, then {after!r:.300}"


def compare(before: Path, after: Path, tolerance: float) -> int:
    """Print what differs among the records that both folders hold, and return how many differ."""
    names = sorted(path.name for path in after.glob("*.json") if (before / path.name).exists())
    moved = 0
    seconds = np.zeros(2)
    for name in names:
        old = json.loads((before / name).read_text())
        new = json.loads((after / name).read_text())
        seconds += [old["seconds"], new["seconds"]]
        lines = list(differences(old["result"], new["result"], tolerance))
        if lines:
            moved += 1
            print(
                f"{name}: {len(lines)} differences", *lines[:MOST_DIFFERENCES_SHOWN], sep="\n    "
            )
    print(
        f"{moved} of {len(names)} records differ. "
        f"Processor time: {seconds[0]:.0f} s, then {seconds[1]:.0f} s."
    )
    return moved


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    commands = parser.add_subparsers(dest="command", required=True)
    recording = commands.add_parser("record")
    recording.add_argument("folder", type=Path)
    recording.add_argument("cases", nargs="+")
    recording.add_argument("--jobs", default="check,optimize,refine,export,run")
    comparing = commands.add_parser("compare")
    comparing.add_argument("before", type=Path)
    comparing.add_argument("after", type=Path)
    comparing.add_argument("--tolerance", type=float, default=0.0)
    arguments = parser.parse_args()
    if arguments.command == "record":
        record(arguments.folder, arguments.cases, arguments.jobs.split(","))
        return 0
    return 1 if compare(arguments.before, arguments.after, arguments.tolerance) else 0


if __name__ == "__main__":
    sys.exit(main())

#!/bin/sh
# Build a wheel, install it into a new environment outside the checkout, and run a case from it.
# Usage: sh tools/try-wheel.sh PYTHON
set -eu
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# The wheel is built from a copy, so that no stale build folder can add to it.
mkdir "$scratch/source"
(cd "$checkout" && tar -cf - pyproject.toml README.md LICENSE hullproof cases fem meshing optim) |
    tar -xf - -C "$scratch/source"
"$1" -m venv "$scratch/venv"
"$scratch/venv/bin/pip" wheel -q --no-deps --wheel-dir "$scratch" "$scratch/source"
rm -rf "$scratch/source"
"$scratch/venv/bin/pip" install -q "$scratch"/hullproof-*.whl

cd "$scratch"
unset PYTHONPATH
venv/bin/hullproof new boat.toml
venv/bin/hullproof schema >case.schema.json
venv/bin/hullproof run tour-boat
venv/bin/hullproof export results/tour-boat
venv/bin/hullproof check results/tour-boat/optimized.toml
test -s results/tour-boat/report.html
echo "The wheel works."

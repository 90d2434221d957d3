"""Find code that is written too densely, which ruff has no rule for. CONTRIBUTING.md says why.

    python tools/manner.py [PATH...]

It prints one line for each find, and exits with 1 if there is any.
"""

import ast
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
PRODUCT = ("fem", "cases", "meshing", "optim", "hullproof/app")
SCANTLINGS = {"Layup", "Strip", "Hat", "Plate", "PlateStrip", "Profile", "Fabric", "Board", "Metal"}
MATERIAL_FILES = ("laminate.py", "metal.py")
LONGEST_UNDOCUMENTED = 12  # lines of a function


def _is_condition(node: ast.expr) -> bool:
    if isinstance(node, ast.Call):
        return isinstance(node.func, ast.Name) and node.func.id in ("bool", "any", "all")
    negated = isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not)
    return negated or isinstance(node, ast.Compare | ast.BoolOp)


def _repeats_by_condition(node: ast.BinOp) -> bool:
    """Return whether text or a list is multiplied by a truth value in the place of an `if`."""
    left = node.left
    is_text = isinstance(left, ast.Constant) and isinstance(left.value, str)
    is_sequence = is_text or isinstance(left, ast.List | ast.Tuple | ast.JoinedStr)
    return isinstance(node.op, ast.Mult) and is_sequence and _is_condition(node.right)


def _tests_a_material(node: ast.Call) -> bool:
    if not (isinstance(node.func, ast.Name) and node.func.id == "isinstance"):
        return False
    return any(
        isinstance(kind, ast.Name) and kind.id in SCANTLINGS for kind in ast.walk(node.args[1])
    )


def _lacks_docstring(node: ast.FunctionDef) -> bool:
    lines = (node.end_lineno or node.lineno) - node.body[0].lineno
    return (
        lines >= LONGEST_UNDOCUMENTED
        and not node.name.startswith("__")
        and not ast.get_docstring(node)
    )


def faults(path: Path, tree: ast.Module) -> Iterator[tuple[int, str]]:
    """Yield the line and a description of each dense place in one file."""
    knows_materials = path.name in MATERIAL_FILES or path.parent.name == "materials"
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign):
            if isinstance(node.targets[0], ast.Tuple) and isinstance(node.value, ast.Tuple):
                yield node.lineno, "several assignments in one statement"
            if len(node.targets) > 1:
                yield node.lineno, "a chain of assignments"
        elif isinstance(node, ast.BinOp) and _repeats_by_condition(node):
            yield node.lineno, "a condition written as a multiplication"
        elif isinstance(node, ast.IfExp) and isinstance(node.orelse, ast.IfExp):
            yield node.lineno, "a conditional expression inside another"
        elif isinstance(node, ast.Call) and _tests_a_material(node) and not knows_materials:
            yield node.lineno, f"a test of the material outside {' and '.join(MATERIAL_FILES)}"
        elif isinstance(node, ast.FunctionDef) and _lacks_docstring(node):
            yield node.lineno, f"{node.name} is long, and does not say what it returns"


def python_files(places: list[Path]) -> list[Path]:
    found = (place.rglob("*.py") if place.is_dir() else [place] for place in places)
    return sorted(path.resolve() for paths in found for path in paths)


def main(arguments: list[str]) -> int:
    """Print the finds in these paths, or in the whole product, and return the exit status."""
    product = python_files([ROOT / folder for folder in PRODUCT])
    chosen = python_files([Path(argument) for argument in arguments]) or product
    trees = {path: ast.parse(path.read_text(encoding="utf-8")) for path in {*product, *chosen}}
    homes = defaultdict(list)
    for path in product:
        for node in trees[path].body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append((path, node.lineno))
    finds = [(path, *fault) for path in chosen for fault in faults(path, trees[path])]
    for name, places in homes.items():
        if len(places) > 1:
            finds += [
                (*place, f"another class is called {name}")
                for place in places
                if place[0] in chosen
            ]
    for path, line, fault in sorted(finds):
        print(f"{path.relative_to(ROOT.resolve())}:{line}: {fault}")
    return 1 if finds else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

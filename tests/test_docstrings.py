"""The examples in the product's docstrings run, and every public function has one."""

import doctest
import inspect
from importlib import import_module
from pathlib import Path

import pytest

import hullproof
import hullproof.fem

PACKAGES = ("app", "cases", "fem", "meshing", "optim")


def modules_with_examples():
    for package in PACKAGES:
        folder = Path(import_module(f"hullproof.{package}").__file__).parent
        for path in sorted(folder.rglob("*.py")):
            if ">>> " in path.read_text(encoding="utf-8"):
                parts = path.relative_to(folder).with_suffix("").parts
                yield ".".join(["hullproof", package, *parts]).removesuffix(".__init__")


@pytest.mark.parametrize("name", list(modules_with_examples()))
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, attempted = doctest.testmod(import_module(name))
    assert attempted and not failed


@pytest.mark.parametrize("package", [hullproof, hullproof.fem])
def test_every_public_function_has_an_example(package):
    public = (getattr(package, name) for name in package.__all__)
    functions = [each for each in public if inspect.isfunction(each)]
    assert functions
    assert [each.__name__ for each in functions if ">>> " not in (each.__doc__ or "")] == []

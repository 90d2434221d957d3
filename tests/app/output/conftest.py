"""Results that the tests of the viewer, the report and the yard's files share."""

import pytest
from boats import SHORT
from drawings import read
from playwright.sync_api import sync_playwright
from viewing_support import AWKWARD, follow, program

import hullproof

__all__ = ["read"]


@pytest.fixture(scope="session")
def skiff(tmp_path_factory):
    """The GRP tutorial, followed to its end: its results folder, and what each command printed."""
    folder = tmp_path_factory.mktemp("skiff")
    return folder / "results" / "skiff", follow("tutorials/grp-boat.md", folder)


@pytest.fixture(scope="session")
def pontoon(tmp_path_factory):
    """The same of the steel tutorial."""
    folder = tmp_path_factory.mktemp("pontoon")
    return folder / "results" / "pontoon", follow("tutorials/steel-ship.md", folder)


@pytest.fixture(scope="session")
def awkward(tmp_path_factory):
    """A coarse module of the launch in which every name is a trap, and its analysis."""
    path = tmp_path_factory.mktemp("awkward") / "boat.toml"
    text = hullproof.load_case("launch", [*SHORT, "verify.element_size_mm=100"]).to_toml()
    names = {
        '"12 m GRP launch"': f"'''{AWKWARD['vessel']}'''",
        "[panels.bottom]": f"[panels.'{AWKWARD['panel']}']",
        "[girders.keel]": f"[girders.'{AWKWARD['girder']}']",
    }
    for plain, name in names.items():
        assert plain in text
        text = text.replace(plain, name)
    path.write_text(text, encoding="utf-8")
    return hullproof.verify(hullproof.load_case(path))


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as driver:
        # With no graphics card, WebGL needs the software renderer to be allowed.
        yield driver.chromium.launch(
            executable_path=program("chromium"), args=["--enable-unsafe-swiftshader"]
        )

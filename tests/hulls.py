"""Small whole hulls for tests."""

from hullproof.app.analysis.rule_check import load_case


def hull_case(folder, text, *settings):
    """Return the case that this text describes, read as a user's file would be."""
    path = folder / "hull.toml"
    path.write_text(text, encoding="utf-8")
    return load_case(path, settings)

import pytest

import hullproof


@pytest.fixture
def read(tmp_path, monkeypatch):
    """An import into a scratch folder. Its picture, which takes most of the time, is left to the tests of pictures."""
    monkeypatch.setattr("hullproof.app.jobs.importing.picture.draw_import", lambda *_: None)

    def run(files, **options):
        return hullproof.import_files(files, tmp_path / "imported.toml", force=True, **options)

    return run

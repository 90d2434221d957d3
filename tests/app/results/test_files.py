"""What Ctrl-C and a full disk leave behind."""

import errno
import signal
from pathlib import Path

import pytest
from boats import SHORT, launch

import hullproof
from hullproof.app.results.files import staged


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


@pytest.mark.parametrize(
    "trouble", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")]
)
def test_trouble_while_saving_leaves_the_earlier_results_whole(tmp_path, monkeypatch, trouble):
    first = hullproof.optimize(launch(*SHORT, "vessel.speed_kn=20"))
    second = hullproof.optimize(launch(*SHORT, "vessel.speed_kn=30"))
    hullproof.save(first, tmp_path)
    before = contents(tmp_path)
    write = Path.write_text

    def failing(path, text, *args, **options):
        if path.suffix == ".json":  # the first file goes well
            return write(path, text, *args, **options)
        write(path, text[:100], *args, **options)
        raise trouble

    monkeypatch.setattr(Path, "write_text", failing)
    with pytest.raises(type(trouble)):
        hullproof.save(second, tmp_path)
    assert contents(tmp_path) == before


def test_ctrl_c_waits_until_every_file_has_moved(tmp_path, monkeypatch):
    (tmp_path / "old").write_text("old")
    replace = Path.replace
    monkeypatch.setattr(
        Path, "replace", lambda *paths: (replace(*paths), signal.raise_signal(signal.SIGINT))
    )
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt), staged(tmp_path, ["old"]) as stage:
            for name in "ab":
                (stage / name).write_text(name)
    finally:
        signal.signal(signal.SIGINT, handler)
    assert contents(tmp_path) == {"a": b"a", "b": b"b", "earlier/old": b"old"}

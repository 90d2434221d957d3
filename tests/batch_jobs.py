"""Jobs for `each_case` that workers can import.

A case's name says what befalls it; `log` counts the attempts.
"""

import os
import time
from pathlib import Path

import hullproof


def attempts(log, name):
    return len(list(Path(log).glob(f"{name}.*")))


def fated(case, *, log):
    Path(log, f"{case.name}.{time.monotonic_ns()}.{os.getpid()}").touch()
    print("what a library prints must not spoil the answer", flush=True)
    if case.name == "always-dies" or (case.name == "dies-once" and attempts(log, case.name) == 1):
        os._exit(9)
    if case.name == "raises":
        raise ZeroDivisionError("no sense")
    if case.name == "hangs":
        time.sleep(600)
    return {"passed": True, "name": case.name}


def verify_after_a_wait(case, *, log):
    """The first attempt at the second case waits to be killed."""
    Path(log, f"{case.name}.{os.getpid()}").touch()
    if case.name == "second" and attempts(log, case.name) == 1:
        time.sleep(600)
    return hullproof.verify(case).to_dict()


def only_the_first_ends(case, *, log):
    """Each case that starts after another waits until the test has released it."""
    is_first = not attempts(log, "started")
    Path(log, f"started.{case.name}").touch()
    deadline = time.monotonic() + 60
    while not (is_first or Path(log, "released").exists()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return {"passed": True}

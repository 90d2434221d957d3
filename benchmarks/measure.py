"""Run commands as whole processes, in turn, and keep their times, memory and output.

Needs Linux or macOS.
"""

import os
import shutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median

import psutil

THREADS = 2
BUSY = 0.15  # cores that other work may use before a time counts as taken under load
_LIMITS = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "CCX_NPROC_EQUATION_SOLVER"), str(THREADS)
)


@dataclass(eq=False)
class Command:
    """One side of a job, and what its runs gave.

    Each run has an empty folder, which `prepare` may fill.

    Attributes:
        statuses: the exit statuses that are no failure.
        once: it repeats itself, or is one of several like it.
        forks: its memory is the sum over the processes that it starts.
    """

    name: str
    words: Sequence[str]
    prepare: Callable[[Path], object] | None = None
    statuses: tuple[int, ...] = (0,)
    once: bool = False
    forks: bool = False
    times: list[float] = field(default_factory=list)
    loads: list[float] = field(default_factory=list)
    megabytes: float = 0.0
    failure: str = ""
    folders: list[Path] = field(default_factory=list)

    @property
    def seconds(self) -> float:
        return median(self.times)

    def output(self, name: str = "stdout.txt") -> str:
        """Return a file of the last run."""
        return (self.folders[-1] / name).read_text(encoding="utf-8")

    def run(self, scratch: Path) -> None:
        """Run once in a new folder, and note the time, the memory and any failure."""
        folder = scratch / f"{self.name}, run {len(self.folders) + 1}"
        folder.mkdir()
        self.folders.append(folder)
        if shutil.which(self.words[0]) is None:
            self.failure = f"{self.words[0]} is not installed"
            return
        if self.prepare:
            self.prepare(folder)
        ended = threading.Event()
        with (
            (folder / "stdout.txt").open("w") as stdout,
            (folder / "stderr.txt").open("w") as stderr,
        ):
            start = time.perf_counter()
            busy = _busy_seconds()
            process = subprocess.Popen(
                self.words, cwd=folder, env=os.environ | _LIMITS, stdout=stdout, stderr=stderr
            )
            if self.forks:
                threading.Thread(target=self._watch, args=(process.pid, ended), daemon=True).start()
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        self.times.append(seconds)
        self.loads.append((_busy_seconds() - busy - usage.ru_utime - usage.ru_stime) / seconds)
        units_per_megabyte = 2**20 if sys.platform == "darwin" else 2**10
        self.megabytes = max(self.megabytes, usage.ru_maxrss / units_per_megabyte)
        if process.returncode not in self.statuses:
            said = self.output("stderr.txt").strip().rpartition("\n")[2]
            self.failure = f"{self.name} exited with {process.returncode}: {said[:200]}"
        print(f"{self.name}: {self.failure or f'{seconds:.2f} s'}", file=sys.stderr, flush=True)

    def _watch(self, pid: int, ended: threading.Event) -> None:
        """Note the peak memory of a process and all its children, until it has ended."""
        while not ended.wait(0.2):
            with suppress(psutil.Error):
                parent = psutil.Process(pid)
                resident = sum(
                    process.memory_info().rss
                    for process in (parent, *parent.children(recursive=True))
                )
                self.megabytes = max(self.megabytes, resident / 2**20)


def _busy_seconds() -> float:
    """Return the processor time that the whole machine has used, or has lost to its host."""
    times = psutil.cpu_times()
    return sum(getattr(times, kind, 0.0) for kind in ("user", "nice", "system", "steal"))


def take_turns(
    jobs: Iterable[Sequence[Command]], scratch: Path, repeats: int, seconds: float
) -> None:
    """Run every command once, and then again in rounds.

    Only the jobs that still fit into `seconds` are repeated, and the quickest are chosen first.
    A command that several jobs share runs once a round.
    """
    start = time.perf_counter()
    jobs = list(jobs)
    every = list(dict.fromkeys(command for job in jobs for command in job))
    for command in every:
        command.run(scratch)

    def cost(commands: Iterable[Command]) -> float:
        return (repeats - 1) * sum(command.seconds for command in commands)

    sound = [
        [command for command in job if not command.once]
        for job in jobs
        if not any(command.failure for command in job)
    ]
    left = seconds - (time.perf_counter() - start)
    chosen: set[Command] = set()
    for job in sorted(sound, key=cost):
        if 1.1 * cost({*chosen, *job}) <= left:
            chosen |= {*job}
    for _ in range(repeats - 1):
        for command in every:
            if command in chosen and not command.failure:
                command.run(scratch)

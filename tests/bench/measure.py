"""Times shell commands side by side, and prints Markdown tables."""

import contextlib
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

ROOT = Path(__file__).resolve().parents[2]
# A race of short jobs gets extra rounds until its first job has run for MIN_SECONDS in all.
MIN_SECONDS = 1.5
MAX_SECONDS = 10
MAX_ROUNDS = 200
# So does one in which a job's times scatter by more than this share of their median.
MAX_SCATTER = 0.1
MAX_SECONDS_TO_STEADY = 30
CLEAN = "rm -rf out; mkdir out"


@dataclass
class Job:
    """`before` runs ahead of each timing, and `verify` once after the first. Neither is timed.

    A job that `is_slow` takes long enough to average out the noise, so a race times it once."""

    command: str
    before: str = ""
    verify: str = ""
    output: str = "/dev/null"
    source: str = "/dev/null"
    is_slow: bool = False

    def argv(self) -> list[str]:
        """Only a pipeline gets a shell, whose start would hide the cost of a short command."""
        if "|" in self.command:
            return ["bash", "-o", "pipefail", "-c", self.command]
        return self.command.split()


@dataclass
class Point:
    """A method on *text*, for a plot."""

    name: str
    is_peer: bool
    size: int
    encode_seconds: float
    decode_seconds: float


@contextlib.contextmanager
def held_messages() -> Iterator[IO[bytes]]:
    """A file for a command's standard error, which is shown only if the command fails."""
    with tempfile.TemporaryFile() as messages:
        try:
            yield messages
        except subprocess.CalledProcessError as error:
            messages.seek(0)
            sys.stderr.write((error.output or "") + messages.read().decode(errors="replace"))
            raise


def is_settled(times: list[float]) -> bool:
    """Whether the times that should bracket the true median lie close together."""
    if len(times) < 2:
        return True
    ordered, middle, reach = sorted(times), len(times) // 2, math.isqrt(len(times))
    low, high = ordered[max(middle - reach, 0)], ordered[min(middle + reach, len(times) - 1)]
    return high - low <= MAX_SCATTER * ordered[middle]


@dataclass
class Bench:
    folder: Path
    rounds: int
    plots: Path
    points: list[Point] = field(default_factory=list)
    slow_seconds: dict[str, float] = field(default_factory=dict)

    def shell(self, script: str) -> str:
        argv = ["bash", "-euo", "pipefail", "-c", script]
        with held_messages() as messages:
            return subprocess.check_output(
                argv, cwd=self.folder, stdin=subprocess.DEVNULL, stderr=messages, text=True
            )

    def size(self, name: str) -> int:
        return (self.folder / name).stat().st_size

    def content_size(self, folder: str) -> int:
        return sum(map(int, self.shell(f"find {folder} -type f -printf '%s\\n'").split()))

    def time_once(self, job: Job, is_first: bool) -> float:
        if job.before:
            self.shell(job.before)
        with (
            open(self.folder / job.source, "rb") as source,
            open(self.folder / job.output, "wb") as output,
            held_messages() as messages,
        ):
            started = time.perf_counter()
            subprocess.run(
                job.argv(),
                cwd=self.folder,
                stdin=source,
                stdout=output,
                stderr=messages,
                check=True,
            )
            seconds = time.perf_counter() - started
        if is_first and job.verify:
            self.shell(job.verify)
        return seconds

    def once(self, job: Job) -> float:
        """Wall time of a slow job. It runs once, however many sections ask, so its output must stay."""
        if job.command not in self.slow_seconds:
            self.slow_seconds[job.command] = self.time_once(job, True)
        return self.slow_seconds[job.command]

    def race(self, *jobs: Job) -> list[float]:
        """Median wall time of each. They take turns, so a noisy moment hits all alike."""
        times: list[list[float]] = [[] for _ in jobs]
        for done in range(max(self.rounds, MAX_ROUNDS)):
            totals = [sum(own) for own in times]
            is_long = totals[0] >= MIN_SECONDS or max(totals) >= MAX_SECONDS
            is_steady = sum(totals) >= MAX_SECONDS_TO_STEADY or all(map(is_settled, times))
            if done >= self.rounds and is_long and is_steady:
                break
            for job, own in zip(jobs, times):
                if not (job.is_slow and own):
                    own.append(self.time_once(job, not own))
        return [statistics.median(own) for own in times]

    def peak_mib(self, command: str) -> float:
        return int(self.shell(f"/usr/bin/time -f%M {command} 2>&1 | tail -n 1")) / 1024


def canterbury() -> Path | None:
    folder = Path(os.environ.get("PLEAT_TEST_DATA", ROOT.parent / "shared")) / "corpus/canterbury"
    return folder.resolve() if folder.is_dir() else None


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def duration(seconds: float) -> str:
    return (
        f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.{int(seconds < 0.01) * 2}f} ms"
    )


def figure(value: float, unit: str, digits: int) -> str:
    return f"{value:.{digits}f}{unit}"


def ratio(value: float, digits: int = 2) -> str:
    return figure(value, "x", digits)


def megabytes(size: int) -> str:
    return figure(size / 1e6, " MB", 1)

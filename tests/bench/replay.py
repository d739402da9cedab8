"""Replays a record of PLEAT_TRACE (archiver/pipeline/trace.h) on as many cores as one likes.

Each job costs what it did. It starts when it has been submitted and a thread of its pipeline is
free, and an ordered stage also waits for the job before. The submitter waits where it did: for a
free slot, or for results. Locks, caches and the memory bus are taken to cost no more than they did.
"""

import heapq
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple


class Stage(NamedTuple):
    is_ordered: bool
    seconds: float


@dataclass
class Pipeline:
    free_at: list[float]  # for each thread, as a heap
    jobs: dict[int, list[Stage]] = field(default_factory=lambda: defaultdict(list))
    turn_at: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    finished_at: list[float] = field(default_factory=lambda: [0.0])  # the first 0, 1, 2... jobs

    def run_job(self, number: int, now: float) -> None:
        for step, stage in enumerate(self.jobs[number]):
            if stage.is_ordered:
                now = self.turn_at[step] = max(now, self.turn_at[step]) + stage.seconds
            else:
                now = max(now, self.free_at[0]) + stage.seconds
                heapq.heapreplace(self.free_at, now)
        self.finished_at.append(max(now, self.finished_at[-1]))


class Step(NamedTuple):
    """What a thread does outside the stages, and the time that it took to get there."""

    event: str
    seconds: float
    pipeline: Pipeline | None
    number: int


class Outlook(NamedTuple):
    work: float  # in seconds, like all below
    serial: float  # the most that one thread does outside the stages
    ordered: float
    longest_job: float
    elapsed: float


def run_thread(steps: list[Step]) -> float:
    now = 0.0
    for step in steps:
        now += step.seconds
        if step.pipeline is not None and step.event == "submit":
            step.pipeline.run_job(step.number, now)
        elif step.pipeline is not None and step.event == "wait":
            now = max(now, step.pipeline.finished_at[step.number])
    return now


def replay(trace: str, cores: int) -> Outlook:
    """Threads that are no workers run side by side, so the slowest of them sets the time."""
    pipelines: dict[int, Pipeline] = {}
    threads: dict[int, list[Step]] = defaultdict(list)
    stages: list[Stage] = []
    for event, *fields in map(str.split, trace.splitlines()):
        thread, nanoseconds, address, number = map(int, fields)
        seconds = nanoseconds / 1e9
        if event == "start":
            pipelines[address] = Pipeline([0.0] * min(number, cores))
        if event in ("ordered", "parallel"):
            stages.append(Stage(event == "ordered", seconds))
            pipelines[address].jobs[number].append(stages[-1])
        elif event != "idle":
            threads[thread].append(Step(event, seconds, pipelines.get(address), number))
    own_times = [sum(step.seconds for step in steps) for steps in threads.values()]
    work = sum(own_times) + sum(stage.seconds for stage in stages)
    return Outlook(
        work,
        serial=max(own_times),
        ordered=sum(stage.seconds for stage in stages if stage.is_ordered),
        longest_job=max(stage.seconds for stage in stages),
        elapsed=max(work / cores, *map(run_thread, threads.values())),
    )

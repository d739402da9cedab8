"""PLEAT_TRACE, and the replay that the benchmarks make of it."""

import unittest

from bench.replay import replay
from harness import Case, words

SECOND = 10**9


def record(jobs, slots, feeding=0, parallel=0, ordered=0):
    lines = ["start 1 0 7 16"]
    for job in range(jobs):
        lines += [
            f"wait 1 0 7 {max(job + 1 - slots, 0)}",
            f"submit 1 {feeding * SECOND} 7 {job}",
            f"parallel 2 {parallel * SECOND} 7 {job}",
            f"ordered 2 {ordered * SECOND} 7 {job}",
        ]
    return "\n".join([*lines, f"wait 1 0 7 {jobs}", "end 1 0 0 0"])


class Replay(unittest.TestCase):
    def test_each_bottleneck_sets_the_time(self):
        for seconds, trace in [
            (2, record(17, 48, parallel=1)),
            (8, record(32, 4, parallel=1)),
            (32 + 3, record(32, 48, feeding=1, parallel=3)),
            (3 + 32, record(32, 48, parallel=3, ordered=1)),
        ]:
            self.assertEqual(seconds, replay(trace, 16).elapsed)


class Trace(Case):
    def test_every_job_is_recorded_and_the_archive_is_the_same(self):
        self.write("f", words(300_000))
        options = "f", "-T3", "-o", "block=64K"
        self.pleat("create", "plain.zip", *options)
        self.pleat("create", "traced.zip", *options, env={"PLEAT_TRACE": "trace"})
        self.assertEqual(self.read("plain.zip"), self.read("traced.zip"))
        trace = self.read("trace").decode()
        self.assertGreaterEqual(trace.count("submit"), 5)
        self.assertEqual(trace.count("submit"), trace.count("parallel"))
        self.assertGreater(replay(trace, 3).ordered, 0)

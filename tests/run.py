#!/usr/bin/env python3
"""Runs the unit test programs and the Python tests, several at a time, and prints one tally."""

import argparse
import collections
import concurrent.futures
import inspect
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Iterator, NamedTuple

TESTS = Path(__file__).resolve().parent
SUITES = ("cli", "compare")
SLOW_SECONDS = 10


class Outcome(NamedTuple):
    verdict: str
    name: str
    detail: str = ""


def run_program(path: str) -> list[Outcome]:
    """Runs a Check program, and reads its results in TAP form."""
    with tempfile.NamedTemporaryFile("r", errors="replace") as log:
        env = {**os.environ, "CK_TAP_LOG_FILE_NAME": log.name, "UBSAN_OPTIONS": "halt_on_error=1"}
        done = subprocess.run([path], env=env, capture_output=True, text=True, errors="replace")
        lines = [line.strip() for line in log if line.startswith(("ok ", "not ok "))]
    outcomes = [Outcome("passed" if line.startswith("ok") else "failed", line) for line in lines]
    if done.returncode != 0 or not outcomes:
        outcomes.append(Outcome("failed", path, done.stdout + done.stderr))
    return outcomes


def may_skip(name: str) -> bool:
    """With PLEAT_STRICT_TEST_DATA, a module that reads outside data must run if there is any."""
    if not os.environ.get("PLEAT_STRICT_TEST_DATA"):
        return True
    reads_data = "need_data(" in inspect.getsource(sys.modules[name.rsplit(".", 2)[0]])
    return not (reads_data and Path(os.environ["PLEAT_TEST_DATA"]).is_dir())


def run_python_test(name: str) -> list[Outcome]:
    result = unittest.TestResult()
    started = time.monotonic()
    unittest.defaultTestLoader.loadTestsFromName(name).run(result)
    seconds = time.monotonic() - started
    problems = result.errors + result.failures
    if problems:
        return [Outcome("failed", name, "\n".join(f"{test}\n{text}" for test, text in problems))]
    if result.skipped:
        reason = result.skipped[0][1]
        if may_skip(name):
            return [Outcome("skipped", name, reason)]
        return [Outcome("failed", name, f"outside data is present, but the test skipped: {reason}")]
    return [Outcome("passed", name, f"{seconds:.0f} s" if seconds > SLOW_SECONDS else "")]


def flatten(suite: unittest.TestSuite) -> Iterator[str]:
    for test in suite:
        if isinstance(test, unittest.TestSuite):
            yield from flatten(test)
        else:
            yield test.id()


def find_python_tests(names: list[str]) -> list[str]:
    modules = names or [
        f"{suite}.{path.stem}"
        for suite in SUITES
        for path in sorted(TESTS.glob(f"{suite}/test_*.py"))
    ]
    tests = list(flatten(unittest.defaultTestLoader.loadTestsFromNames(modules)))
    if unittest.defaultTestLoader.errors:
        sys.exit("\n".join(map(str, unittest.defaultTestLoader.errors)))
    return tests


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", required=True, help="the build folder")
    parser.add_argument("--unit", nargs="*", default=[], help="Check programs to run")
    parser.add_argument("--no-default", action="store_true", help="no names means no Python test")
    parser.add_argument("names", nargs="*", help="such as cli.test_create; by default, all")
    arguments = parser.parse_args()
    os.environ["PLEAT_BUILD_DIR"] = str(Path(arguments.build).resolve())
    os.environ.setdefault("PLEAT_TEST_DATA", str(TESTS.parent.parent / "shared"))
    # A shell ignores Ctrl-C in a background job, and the programs under test would inherit that.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.dont_write_bytecode = True
    os.environ["PYTHONDONTWRITEBYTECODE"] = "1"

    tally: collections.Counter[str] = collections.Counter()
    with concurrent.futures.ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        jobs = [pool.submit(run_program, os.path.abspath(path)) for path in arguments.unit]
        if arguments.names or not arguments.no_default:
            names = find_python_tests(arguments.names)
            jobs += [pool.submit(run_python_test, name) for name in names]
        for job in jobs:
            for outcome in job.result():
                tally[outcome.verdict] += 1
                if outcome.verdict != "passed" or outcome.detail:
                    print(f"{outcome.verdict.upper()} {outcome.name}: {outcome.detail}", flush=True)
    skipped = f", {tally['skipped']} skipped" if tally["skipped"] else ""
    print(f"{tally['passed']} passed, {tally['failed']} failed{skipped}")
    return 0 if tally["passed"] and not tally["failed"] else 1


if __name__ == "__main__":
    sys.exit(main())

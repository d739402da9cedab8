"""tests/run.py, on which CI relies to notice that the tests of outside data did not run."""

import sys

from harness import BUILD, SOURCE, Case

DATA_TEST = "compare.test_wild_zips.WildZips.test_in_the_c_locale"
LONG_TEST = "cli.test_scale.Scale.test_a_million_entries"
QUICK_TEST = "cli.test_extract.Existing.test_skip_existing_is_silent"


class Skips(Case):
    def tally(self, data, is_strict, status):
        env = {
            "PLEAT_TEST_DATA": str(self.dir / data),
            "PLEAT_STRICT_TEST_DATA": "1" * is_strict,
            "PLEAT_LONG_TESTS": "",
        }
        argv = SOURCE / "tests/run.py", "--build", BUILD, DATA_TEST, LONG_TEST, QUICK_TEST
        return self.command(sys.executable, *argv, env=env, status=status).out.splitlines()[-1]

    def test_only_a_strict_run_fails_where_the_data_folder_lacks_a_part(self):
        (self.dir / "empty").mkdir()
        self.assertEqual("1 passed, 1 failed, 1 skipped", self.tally("empty", True, 1))
        self.assertEqual("1 passed, 0 failed, 2 skipped", self.tally("empty", False, 0))
        self.assertEqual("1 passed, 0 failed, 2 skipped", self.tally("absent", True, 0))

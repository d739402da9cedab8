if HAVE_CHECK
check_PROGRAMS += $(unit_tests)
check_LTLIBRARIES += tests/libsupport.la
endif
tests_libsupport_la_SOURCES = tests/unit/support.c tests/unit/support.h
tests_libsupport_la_CFLAGS = $(UNIT_CFLAGS)

EXTRA_DIST += tests/history_case.py
EXTRA_DIST += tests/golden_files.py tests/jpegcraft.py tests/programcraft.py tests/sevenzipcraft.py tests/soundcraft.py tests/tarcraft.py
EXTRA_DIST += tests/extentcraft.py tests/protected.py tests/solid_reader.py tests/solidcraft.py tests/wrapcraft.py
EXTRA_DIST += tests/isocraft.py tests/rarpack.py tests/unixcraft.py tests/unwrap_reader.py
EXTRA_DIST += tests/harness.py tests/run.py tests/zipcraft.py tests/rarcraft.py tests/doscraft.py tests/udfcraft.py \
	tests/cli tests/compare tests/ports \
	tests/bench tests/golden

unit_tests += tests/unit/test_archiver
tests_unit_test_archiver_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_archiver_LDADD = $(ARCHIVER_LIBS) $(UNIT_LIBS)

unit_tests += tests/unit/test_contest
tests_unit_test_contest_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_contest_LDADD = $(ARCHIVER_LIBS) $(UNIT_LIBS)

unit_tests += tests/unit/test_solid
tests_unit_test_solid_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_solid_LDADD = $(ARCHIVER_LIBS) $(UNIT_LIBS)

unit_tests += tests/unit/test_mount
tests_unit_test_mount_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_mount_LDADD = $(ARCHIVER_LIBS) $(UNIT_LIBS)

unit_tests += tests/unit/test_protection
tests_unit_test_protection_CFLAGS = $(UNIT_CFLAGS) $(SODIUM_CFLAGS)
tests_unit_test_protection_LDADD = $(ARCHIVER_LIBS) $(UNIT_LIBS)

unit_tests += tests/unit/test_tar
tests_unit_test_tar_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_tar_LDADD = $(ARCHIVER_LIBS) $(UNIT_LIBS)

# For ./run-tests.
.PHONY: check-programs list-check-programs
check-programs: $(check_PROGRAMS)
list-check-programs:
	@echo $(check_PROGRAMS)

# To run only some Python tests: make check ONLY=cli.test_create
check-local: all $(check_PROGRAMS)
	@$(PYTHON) $(srcdir)/tests/run.py --build . $(ONLY) \
		--unit $$(test -n "$(ONLY)" || echo $(check_PROGRAMS))

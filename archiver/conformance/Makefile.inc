archiver_libarchiver_a_SOURCES += \
	archiver/conformance/batches.c \
	archiver/conformance/checks.h \
	archiver/conformance/damage.c \
	archiver/conformance/feed.c \
	archiver/conformance/feed.h \
	archiver/conformance/filters.c \
	archiver/conformance/guarded.c \
	archiver/conformance/guarded.h \
	archiver/conformance/own_files.c \
	archiver/conformance/rig.c \
	archiver/conformance/rig.h \
	archiver/conformance/round_trips.c \
	archiver/conformance/same_bytes.c \
	archiver/conformance/samples.c \
	archiver/conformance/samples.h \
	archiver/conformance/sandbox.c \
	archiver/conformance/sandbox.h \
	archiver/conformance/specimen.c \
	archiver/conformance/specimen.h \
	archiver/conformance/suite.c \
	archiver/conformance/suite.h

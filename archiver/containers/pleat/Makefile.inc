archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/calls.h \
	archiver/containers/pleat/pleat.c

archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/pleat.c

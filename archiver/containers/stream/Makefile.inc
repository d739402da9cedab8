archiver_libarchiver_a_SOURCES += \
	archiver/containers/stream/stream.c

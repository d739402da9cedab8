archiver_libarchiver_a_SOURCES += \
	archiver/containers/disc/disc.c

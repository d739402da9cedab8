archiver_libarchiver_a_SOURCES += \
	archiver/containers/disc/catalog.c \
	archiver/containers/disc/catalog.h \
	archiver/containers/disc/disc.c \
	archiver/containers/disc/merge.c \
	archiver/containers/disc/merge.h \
	archiver/containers/disc/sides.c \
	archiver/containers/disc/sides.h

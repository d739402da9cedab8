archiver_libarchiver_a_SOURCES += \
	archiver/containers/foreign/ar.c \
	archiver/containers/foreign/cab.c \
	archiver/containers/foreign/cab_shelf.c \
	archiver/containers/foreign/cab_shelf.h \
	archiver/containers/foreign/cpio.c \
	archiver/containers/foreign/cpio_links.c \
	archiver/containers/foreign/cpio_links.h \
	archiver/containers/foreign/foreign.c \
	archiver/containers/foreign/lha.c \
	archiver/containers/foreign/libarchive_stream.c \
	archiver/containers/foreign/libarchive_stream.h \
	archiver/containers/foreign/openers.h \
	archiver/containers/foreign/tail.c \
	archiver/containers/foreign/tail.h \
	archiver/containers/foreign/xar.c

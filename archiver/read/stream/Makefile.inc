archiver_libarchiver_a_SOURCES += \
	archiver/read/stream/dispatcher.c \
	archiver/read/stream/dispatcher.h \
	archiver/read/stream/entry_stream.h \
	archiver/read/stream/exact_spellings.c \
	archiver/read/stream/exact_spellings.h \
	archiver/read/stream/orphan_links.c \
	archiver/read/stream/orphan_links.h \
	archiver/read/stream/rereading.c \
	archiver/read/stream/rereading.h \
	archiver/read/stream/sequential.c \
	archiver/read/stream/sequential.h

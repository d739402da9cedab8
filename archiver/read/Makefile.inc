archiver_libarchiver_a_SOURCES += \
	archiver/read/checksums.c \
	archiver/read/checksums.h \
	archiver/read/consumer.h \
	archiver/read/delivery.c \
	archiver/read/delivery.h \
	archiver/read/holes.c \
	archiver/read/holes.h \
	archiver/read/link_index.c \
	archiver/read/link_index.h \
	archiver/read/run.c \
	archiver/read/run.h \
	archiver/read/settings.h

archiver_libarchiver_a_SOURCES += \
	archiver/read/consumer.h \
	archiver/read/delivery.c \
	archiver/read/delivery.h \
	archiver/read/holes.c \
	archiver/read/holes.h \
	archiver/read/link_index.c \
	archiver/read/link_index.h \
	archiver/read/settings.h

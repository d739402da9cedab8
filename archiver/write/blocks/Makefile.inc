archiver_libarchiver_a_SOURCES += \
	archiver/write/blocks/cutter.c \
	archiver/write/blocks/cutter.h \
	archiver/write/blocks/kind.c \
	archiver/write/blocks/kind.h \
	archiver/write/blocks/order.c \
	archiver/write/blocks/order.h \
	archiver/write/blocks/streams.c \
	archiver/write/blocks/streams.h

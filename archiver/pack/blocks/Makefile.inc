archiver_libarchiver_a_SOURCES += \
	archiver/pack/blocks/cutter.c \
	archiver/pack/blocks/cutter.h \
	archiver/pack/blocks/kind.c \
	archiver/pack/blocks/kind.h \
	archiver/pack/blocks/order.c \
	archiver/pack/blocks/order.h \
	archiver/pack/blocks/streams.c \
	archiver/pack/blocks/streams.h

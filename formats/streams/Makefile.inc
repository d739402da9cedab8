formats_libformats_a_SOURCES += \
	formats/streams/codec_io.h \
	formats/streams/gzip.c \
	formats/streams/lzo.c \
	formats/streams/lzo.h \
	formats/streams/lzop.c \
	formats/streams/streams.c \
	formats/streams/streams.h

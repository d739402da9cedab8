archiver_libarchiver_a_SOURCES += \
	archiver/codecs/codec.h \
	archiver/codecs/cpu.c \
	archiver/codecs/standard.c \
	archiver/codecs/store.c

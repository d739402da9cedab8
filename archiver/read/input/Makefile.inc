archiver_libarchiver_a_SOURCES += \
	archiver/read/input/archive_input.c \
	archiver/read/input/archive_input.h \
	archiver/read/input/archive_source.c \
	archiver/read/input/archive_source.h \
	archiver/read/input/decoder_thread.c \
	archiver/read/input/decoder_thread.h \
	archiver/read/input/legacy_names.c \
	archiver/read/input/legacy_names.h \
	archiver/read/input/module.c \
	archiver/read/input/module.h \
	archiver/read/input/stream_unpacker.c \
	archiver/read/input/stream_unpacker.h

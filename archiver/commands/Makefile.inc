archiver_libarchiver_a_SOURCES += \
	archiver/commands/add.c \
	archiver/commands/bench.c \
	archiver/commands/cat.c \
	archiver/commands/check_codec.c \
	archiver/commands/codecs.c \
	archiver/commands/compact.c \
	archiver/commands/compress.c \
	archiver/commands/convert.c \
	archiver/commands/create.c \
	archiver/commands/decompress.c \
	archiver/commands/delete.c \
	archiver/commands/diff.c \
	archiver/commands/extract.c \
	archiver/commands/history.c \
	archiver/commands/import.c \
	archiver/commands/info.c \
	archiver/commands/list.c \
	archiver/commands/mount.c \
	archiver/commands/repair.c \
	archiver/commands/test.c \
	archiver/commands/versions.c

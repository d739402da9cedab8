archiver_libarchiver_a_SOURCES += \
	archiver/containers/zip/entry_decoder.c \
	archiver/containers/zip/entry_decoder.h \
	archiver/containers/zip/map.c \
	archiver/containers/zip/pack_commit.c \
	archiver/containers/zip/pack_encode.c \
	archiver/containers/zip/pack_job.h \
	archiver/containers/zip/pack_submit.c \
	archiver/containers/zip/packer.c \
	archiver/containers/zip/packer.h \
	archiver/containers/zip/piece_decoder.c \
	archiver/containers/zip/reader.c \
	archiver/containers/zip/reader.h \
	archiver/containers/zip/unpack_batch.c \
	archiver/containers/zip/unpack_job.h \
	archiver/containers/zip/unpack_pieces.c \
	archiver/containers/zip/unpacker.c \
	archiver/containers/zip/zip.c

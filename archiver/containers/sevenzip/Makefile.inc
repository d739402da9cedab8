archiver_libarchiver_a_SOURCES += \
	archiver/containers/sevenzip/codec_source.c \
	archiver/containers/sevenzip/codec_source.h \
	archiver/containers/sevenzip/coder_tree.c \
	archiver/containers/sevenzip/coder_tree.h \
	archiver/containers/sevenzip/filter_source.c \
	archiver/containers/sevenzip/filter_source.h \
	archiver/containers/sevenzip/folder_method.c \
	archiver/containers/sevenzip/folder_method.h \
	archiver/containers/sevenzip/folder_output.c \
	archiver/containers/sevenzip/folder_output.h \
	archiver/containers/sevenzip/keyring.c \
	archiver/containers/sevenzip/keyring.h \
	archiver/containers/sevenzip/map.c \
	archiver/containers/sevenzip/map.h \
	archiver/containers/sevenzip/open_folder.c \
	archiver/containers/sevenzip/open_folder.h \
	archiver/containers/sevenzip/packer.c \
	archiver/containers/sevenzip/packer.h \
	archiver/containers/sevenzip/reader.c \
	archiver/containers/sevenzip/reader.h \
	archiver/containers/sevenzip/sevenzip.c \
	archiver/containers/sevenzip/spool.c \
	archiver/containers/sevenzip/spool.h \
	archiver/containers/sevenzip/writer.c \
	archiver/containers/sevenzip/writer.h

archiver_libarchiver_a_SOURCES += \
	archiver/containers/tar/from_content.c \
	archiver/containers/tar/from_content.h \
	archiver/containers/tar/from_disk.c \
	archiver/containers/tar/from_disk.h \
	archiver/containers/tar/from_old.c \
	archiver/containers/tar/from_old.h \
	archiver/containers/tar/map.c \
	archiver/containers/tar/member_output.c \
	archiver/containers/tar/member_output.h \
	archiver/containers/tar/preload.c \
	archiver/containers/tar/preload.h \
	archiver/containers/tar/reader.c \
	archiver/containers/tar/reader.h \
	archiver/containers/tar/tar.c \
	archiver/containers/tar/wide_regions.c \
	archiver/containers/tar/wide_regions.h

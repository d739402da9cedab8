archiver_libarchiver_a_SOURCES += \
	archiver/compare/content_digest.c \
	archiver/compare/content_digest.h \
	archiver/compare/from_archive.c \
	archiver/compare/from_archive.h \
	archiver/compare/from_disk.c \
	archiver/compare/from_disk.h \
	archiver/compare/snapshot.c \
	archiver/compare/snapshot.h

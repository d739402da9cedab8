archiver_libarchiver_a_SOURCES += \
	archiver/compare/changes.c \
	archiver/compare/changes.h \
	archiver/compare/content_digest.c \
	archiver/compare/content_digest.h \
	archiver/compare/disk_properties.c \
	archiver/compare/disk_properties.h \
	archiver/compare/file_numbers.c \
	archiver/compare/file_numbers.h \
	archiver/compare/from_archive.c \
	archiver/compare/from_archive.h \
	archiver/compare/from_disk.c \
	archiver/compare/from_disk.h \
	archiver/compare/link_groups.c \
	archiver/compare/link_groups.h \
	archiver/compare/properties.c \
	archiver/compare/properties.h \
	archiver/compare/property_changes.c \
	archiver/compare/property_changes.h \
	archiver/compare/snapshot.c \
	archiver/compare/snapshot.h

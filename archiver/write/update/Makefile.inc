archiver_libarchiver_a_SOURCES += \
	archiver/write/update/catalog.h \
	archiver/write/update/hollow_folders.c \
	archiver/write/update/hollow_folders.h \
	archiver/write/update/link_changes.c \
	archiver/write/update/link_changes.h \
	archiver/write/update/sync_roots.c \
	archiver/write/update/sync_roots.h \
	archiver/write/update/unchanged.c \
	archiver/write/update/unchanged.h \
	archiver/write/update/update.c \
	archiver/write/update/update.h

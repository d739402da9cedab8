archiver_libarchiver_a_SOURCES += \
	archiver/mount/cache.c \
	archiver/mount/cache.h \
	archiver/mount/content.c \
	archiver/mount/content.h \
	archiver/mount/cursor.c \
	archiver/mount/cursor.h \
	archiver/mount/file_system.h \
	archiver/mount/pager.c \
	archiver/mount/pager.h \
	archiver/mount/read_ahead.c \
	archiver/mount/read_ahead.h \
	archiver/mount/tree.c \
	archiver/mount/tree.h \
	archiver/mount/view.c \
	archiver/mount/view.h

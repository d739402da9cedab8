archiver_libarchiver_a_SOURCES += \
	archiver/mount/file_system.h \
	archiver/mount/tree.c \
	archiver/mount/tree.h \
	archiver/mount/view.c \
	archiver/mount/view.h

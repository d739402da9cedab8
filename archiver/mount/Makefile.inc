archiver_libarchiver_a_SOURCES += \
	archiver/mount/file_system.h \
	archiver/mount/tree.c \
	archiver/mount/tree.h \
	archiver/mount/version_folder.c \
	archiver/mount/version_folder.h \
	archiver/mount/version_names.c \
	archiver/mount/version_names.h \
	archiver/mount/versions_view.c \
	archiver/mount/versions_view.h \
	archiver/mount/view.c \
	archiver/mount/view.h

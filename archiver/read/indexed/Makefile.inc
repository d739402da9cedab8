archiver_libarchiver_a_SOURCES += \
	archiver/read/indexed/content_map.c \
	archiver/read/indexed/content_map.h

archiver_libarchiver_a_SOURCES += \
	archiver/read/indexed/content_map.c \
	archiver/read/indexed/content_map.h \
	archiver/read/indexed/content_reader.c \
	archiver/read/indexed/content_reader.h \
	archiver/read/indexed/cursor.c \
	archiver/read/indexed/cursor.h \
	archiver/read/indexed/decoded_pages.c \
	archiver/read/indexed/decoded_pages.h \
	archiver/read/indexed/item.c \
	archiver/read/indexed/item.h \
	archiver/read/indexed/page_cache.c \
	archiver/read/indexed/page_cache.h \
	archiver/read/indexed/random_access.c \
	archiver/read/indexed/random_access.h \
	archiver/read/indexed/read_ahead.c \
	archiver/read/indexed/read_ahead.h \
	archiver/read/indexed/retention.c \
	archiver/read/indexed/retention.h \
	archiver/read/indexed/schedule.c \
	archiver/read/indexed/schedule.h \
	archiver/read/indexed/unlock.c \
	archiver/read/indexed/unlock.h \
	archiver/read/indexed/unpack.c \
	archiver/read/indexed/unpack.h \
	archiver/read/indexed/version_mapper.h

archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/read/block_decoder.c \
	archiver/containers/pleat/read/block_decoder.h \
	archiver/containers/pleat/read/catalog.c \
	archiver/containers/pleat/read/commits.c \
	archiver/containers/pleat/read/commits.h \
	archiver/containers/pleat/read/entries.c \
	archiver/containers/pleat/read/entries.h \
	archiver/containers/pleat/read/entry_comparer.c \
	archiver/containers/pleat/read/entry_comparer.h \
	archiver/containers/pleat/read/facts.c \
	archiver/containers/pleat/read/facts.h \
	archiver/containers/pleat/read/history.c \
	archiver/containers/pleat/read/map.c \
	archiver/containers/pleat/read/map.h \
	archiver/containers/pleat/read/page_reader.c \
	archiver/containers/pleat/read/page_reader.h \
	archiver/containers/pleat/read/reader.c \
	archiver/containers/pleat/read/reader.h \
	archiver/containers/pleat/read/row_mapper.c \
	archiver/containers/pleat/read/row_mapper.h \
	archiver/containers/pleat/read/row_reader.c \
	archiver/containers/pleat/read/row_reader.h \
	archiver/containers/pleat/read/units.c \
	archiver/containers/pleat/read/units.h \
	archiver/containers/pleat/read/unpack.c \
	archiver/containers/pleat/read/version_mapper.c

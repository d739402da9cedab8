archiver_libarchiver_a_SOURCES += \
	archiver/containers/all.h \
	archiver/containers/archive.c \
	archiver/containers/archive.h \
	archiver/containers/container.h \
	archiver/containers/dry_writer.c \
	archiver/containers/dry_writer.h \
	archiver/containers/facts.h \
	archiver/containers/parts.c \
	archiver/containers/parts.h \
	archiver/containers/repair_calls.h \
	archiver/containers/sequential_reader.c \
	archiver/containers/sequential_reader.h \
	archiver/containers/table.c \
	archiver/containers/table.h \
	archiver/containers/version_calls.h \
	archiver/containers/writer_calls.h

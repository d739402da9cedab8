archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/dedup/chunker.c \
	archiver/containers/pleat/dedup/chunker.h \
	archiver/containers/pleat/dedup/dedup.c \
	archiver/containers/pleat/dedup/dedup.h \
	archiver/containers/pleat/dedup/interleave.c \
	archiver/containers/pleat/dedup/interleave.h \
	archiver/containers/pleat/dedup/known.c \
	archiver/containers/pleat/dedup/known.h \
	archiver/containers/pleat/dedup/old_content.c \
	archiver/containers/pleat/dedup/old_content.h \
	archiver/containers/pleat/dedup/part_queue.c \
	archiver/containers/pleat/dedup/part_queue.h \
	archiver/containers/pleat/dedup/placement.c \
	archiver/containers/pleat/dedup/placement.h \
	archiver/containers/pleat/dedup/similar_files.c \
	archiver/containers/pleat/dedup/similar_files.h \
	archiver/containers/pleat/dedup/sketch.c \
	archiver/containers/pleat/dedup/sketch.h

archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/unwrap/assembly.c \
	archiver/containers/pleat/unwrap/assembly.h \
	archiver/containers/pleat/unwrap/content_store.c \
	archiver/containers/pleat/unwrap/content_store.h \
	archiver/containers/pleat/unwrap/gain.c \
	archiver/containers/pleat/unwrap/gain.h \
	archiver/containers/pleat/unwrap/intake.c \
	archiver/containers/pleat/unwrap/intake.h \
	archiver/containers/pleat/unwrap/recognition.c \
	archiver/containers/pleat/unwrap/recognition.h \
	archiver/containers/pleat/unwrap/segment_job.c \
	archiver/containers/pleat/unwrap/segment_job.h \
	archiver/containers/pleat/unwrap/segment_queue.c \
	archiver/containers/pleat/unwrap/segment_queue.h \
	archiver/containers/pleat/unwrap/segment_workers.c \
	archiver/containers/pleat/unwrap/segment_workers.h

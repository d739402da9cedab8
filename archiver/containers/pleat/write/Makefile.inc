archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/write/append.c \
	archiver/containers/pleat/write/append.h \
	archiver/containers/pleat/write/disk_files.c \
	archiver/containers/pleat/write/disk_files.h \
	archiver/containers/pleat/write/draft.c \
	archiver/containers/pleat/write/draft.h \
	archiver/containers/pleat/write/file_loader.c \
	archiver/containers/pleat/write/file_loader.h \
	archiver/containers/pleat/write/file_packer.c \
	archiver/containers/pleat/write/file_packer.h \
	archiver/containers/pleat/write/hard_links.c \
	archiver/containers/pleat/write/hard_links.h \
	archiver/containers/pleat/write/hash_batch.c \
	archiver/containers/pleat/write/hash_batch.h \
	archiver/containers/pleat/write/levels.c \
	archiver/containers/pleat/write/levels.h \
	archiver/containers/pleat/write/queued_file.c \
	archiver/containers/pleat/write/queued_file.h \
	archiver/containers/pleat/write/store.c \
	archiver/containers/pleat/write/store.h \
	archiver/containers/pleat/write/writer.c

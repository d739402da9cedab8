archiver_libarchiver_a_SOURCES += \
	archiver/pack/catalog.h \
	archiver/pack/disk.c \
	archiver/pack/disk.h \
	archiver/pack/link_changes.c \
	archiver/pack/link_changes.h \
	archiver/pack/probe.c \
	archiver/pack/probe.h \
	archiver/pack/protection.h \
	archiver/pack/settings.c \
	archiver/pack/settings.h \
	archiver/pack/stream_packer.c \
	archiver/pack/stream_packer.h \
	archiver/pack/sync_roots.c \
	archiver/pack/sync_roots.h \
	archiver/pack/unchanged.c \
	archiver/pack/unchanged.h \
	archiver/pack/update.c \
	archiver/pack/update.h

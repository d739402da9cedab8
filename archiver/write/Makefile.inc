archiver_libarchiver_a_SOURCES += \
	archiver/write/block_coders.c \
	archiver/write/block_coders.h \
	archiver/write/disk.c \
	archiver/write/disk.h \
	archiver/write/keep_policy.c \
	archiver/write/keep_policy.h \
	archiver/write/probe.c \
	archiver/write/probe.h \
	archiver/write/protection.h \
	archiver/write/settings.c \
	archiver/write/settings.h \
	archiver/write/specialist.c \
	archiver/write/specialist.h \
	archiver/write/stream_packer.c \
	archiver/write/stream_packer.h

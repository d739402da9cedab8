archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/protect/lost_parts.c \
	archiver/containers/pleat/protect/policy.c \
	archiver/containers/pleat/protect/policy.h \
	archiver/containers/pleat/protect/recovery.c \
	archiver/containers/pleat/protect/recovery.h \
	archiver/containers/pleat/protect/signers.c \
	archiver/containers/pleat/protect/signers.h

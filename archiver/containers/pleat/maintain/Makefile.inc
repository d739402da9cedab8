archiver_libarchiver_a_SOURCES += \
	archiver/containers/pleat/maintain/compact.c \
	archiver/containers/pleat/maintain/forget.c \
	archiver/containers/pleat/maintain/forget.h \
	archiver/containers/pleat/maintain/keeper.c \
	archiver/containers/pleat/maintain/keeper.h \
	archiver/containers/pleat/maintain/mover.c \
	archiver/containers/pleat/maintain/mover.h \
	archiver/containers/pleat/maintain/old_version.c \
	archiver/containers/pleat/maintain/old_version.h \
	archiver/containers/pleat/maintain/repair.c \
	archiver/containers/pleat/maintain/sharing.c \
	archiver/containers/pleat/maintain/sharing.h \
	archiver/containers/pleat/maintain/verify.c \
	archiver/containers/pleat/maintain/verify.h \
	archiver/containers/pleat/maintain/verify_protection.c \
	archiver/containers/pleat/maintain/verify_protection.h

formats_libformats_a_SOURCES += \
	formats/iso/dates.c \
	formats/iso/dates.h \
	formats/iso/extents.c \
	formats/iso/extents.h \
	formats/iso/file.c \
	formats/iso/file.h \
	formats/iso/names.c \
	formats/iso/names.h \
	formats/iso/record.c \
	formats/iso/record.h \
	formats/iso/rock_ridge.c \
	formats/iso/rock_ridge.h \
	formats/iso/session.c \
	formats/iso/session.h \
	formats/iso/susp.c \
	formats/iso/susp.h \
	formats/iso/volume.c \
	formats/iso/volume.h \
	formats/iso/walk.c \
	formats/iso/walk.h \
	formats/iso/zisofs.c \
	formats/iso/zisofs.h

formats_libformats_a_SOURCES += \
	formats/cab/blocks.c \
	formats/cab/blocks.h \
	formats/cab/cabinet.c \
	formats/cab/cabinet.h \
	formats/cab/content.c \
	formats/cab/content.h \
	formats/cab/set.c \
	formats/cab/set.h \
	formats/cab/spec.h

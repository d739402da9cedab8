formats_libformats_a_SOURCES += \
	formats/lha/content.c \
	formats/lha/content.h \
	formats/lha/crc16.h \
	formats/lha/describe.c \
	formats/lha/describe.h \
	formats/lha/header.c \
	formats/lha/header.h \
	formats/lha/spec.h

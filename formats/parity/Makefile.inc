formats_libformats_a_SOURCES += \
	formats/parity/batch.c \
	formats/parity/batch.h \
	formats/parity/decoder.c \
	formats/parity/decoder.h \
	formats/parity/encoder.c \
	formats/parity/encoder.h \
	formats/parity/erasure.h \
	formats/parity/group.c \
	formats/parity/group.h \
	formats/parity/overlay.c \
	formats/parity/overlay.h \
	formats/parity/realignment.c \
	formats/parity/realignment.h \
	formats/parity/search.c \
	formats/parity/search.h

formats_libformats_a_SOURCES += \
	formats/udf/descriptor.c \
	formats/udf/descriptor.h \
	formats/udf/file.c \
	formats/udf/file.h \
	formats/udf/volume.c \
	formats/udf/volume.h \
	formats/udf/walk.c \
	formats/udf/walk.h

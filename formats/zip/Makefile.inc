formats_libformats_a_SOURCES += \
	formats/zip/alignment.c \
	formats/zip/alignment.h \
	formats/zip/cipher.c \
	formats/zip/cipher.h \
	formats/zip/compose.c \
	formats/zip/compose.h \
	formats/zip/describe.c \
	formats/zip/directory.c \
	formats/zip/end_record.c \
	formats/zip/end_record.h \
	formats/zip/extra.h \
	formats/zip/header.c \
	formats/zip/header.h \
	formats/zip/layout.c \
	formats/zip/layout.h \
	formats/zip/local.c \
	formats/zip/names.c \
	formats/zip/names.h \
	formats/zip/pleat_field.c \
	formats/zip/pleat_field.h \
	formats/zip/reader.h \
	formats/zip/salvage.c \
	formats/zip/spec.h \
	formats/zip/times.c \
	formats/zip/times.h \
	formats/zip/writer.c \
	formats/zip/writer.h

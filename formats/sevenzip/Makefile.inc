formats_libformats_a_SOURCES += \
	formats/sevenzip/bcj2.c \
	formats/sevenzip/bcj2.h \
	formats/sevenzip/cipher.c \
	formats/sevenzip/cipher.h \
	formats/sevenzip/compose.c \
	formats/sevenzip/compose.h \
	formats/sevenzip/files.c \
	formats/sevenzip/files.h \
	formats/sevenzip/folder.c \
	formats/sevenzip/folder.h \
	formats/sevenzip/header.c \
	formats/sevenzip/header.h \
	formats/sevenzip/index.h \
	formats/sevenzip/methods.c \
	formats/sevenzip/methods.h \
	formats/sevenzip/parser.c \
	formats/sevenzip/parser.h \
	formats/sevenzip/spec.h \
	formats/sevenzip/streams.c \
	formats/sevenzip/streams.h \
	formats/sevenzip/utf16.c \
	formats/sevenzip/utf16.h

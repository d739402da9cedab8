formats_libformats_a_SOURCES += \
	formats/keys/age.c \
	formats/keys/age.h \
	formats/keys/key_text.c \
	formats/keys/key_text.h \
	formats/keys/minisign.c \
	formats/keys/minisign.h

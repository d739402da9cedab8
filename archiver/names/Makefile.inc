archiver_libarchiver_a_SOURCES += \
	archiver/names/dates.c \
	archiver/names/dates.h \
	archiver/names/glob.c \
	archiver/names/glob.h \
	archiver/names/name_table.c \
	archiver/names/name_table.h \
	archiver/names/near_name.c \
	archiver/names/near_name.h \
	archiver/names/nfc.c \
	archiver/names/nfc.h \
	archiver/names/numbers.c \
	archiver/names/numbers.h \
	archiver/names/paths.c \
	archiver/names/paths.h \
	archiver/names/portable.c \
	archiver/names/portable.h \
	archiver/names/prefix.c \
	archiver/names/prefix.h \
	archiver/names/selection.c \
	archiver/names/selection.h \
	archiver/names/suggest.c \
	archiver/names/suggest.h \
	archiver/names/text_list.h

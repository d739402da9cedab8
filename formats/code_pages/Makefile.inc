formats_libformats_a_SOURCES += \
	formats/code_pages/code_page.c \
	formats/code_pages/code_page.h \
	formats/code_pages/judge.c \
	formats/code_pages/judge.h \
	formats/code_pages/language.c \
	formats/code_pages/language.h \
	formats/code_pages/language_tables.c \
	formats/code_pages/name_decoder.c \
	formats/code_pages/name_decoder.h \
	formats/code_pages/name_sample.c \
	formats/code_pages/name_sample.h

if HAVE_LIBARCHIVE
pkglib_LTLIBRARIES += formats/foreign.la
endif
formats_foreign_la_CPPFLAGS = $(AM_CPPFLAGS) $(SYSTEM_TIME_CPPFLAGS) $(LIBARCHIVE_CFLAGS)
formats_foreign_la_LDFLAGS = $(MODULE_FLAGS)
formats_foreign_la_LIBADD = formats/libmodule.la $(LIBARCHIVE_LIBS)
formats_foreign_la_SOURCES = \
	formats/cpio.c \
	formats/foreign/decompressor.c \
	formats/foreign/describe.c \
	formats/foreign/describe.h \
	formats/foreign/libarchive.c \
	formats/foreign/rar.c

if HAVE_LZ4
pkglib_LTLIBRARIES += formats/lz4.la
endif
formats_lz4_la_CPPFLAGS = $(AM_CPPFLAGS) $(LZ4_CFLAGS)
formats_lz4_la_LDFLAGS = $(MODULE_FLAGS)
formats_lz4_la_LIBADD = $(LZ4_LIBS)
formats_lz4_la_SOURCES = formats/lz4/lz4.c

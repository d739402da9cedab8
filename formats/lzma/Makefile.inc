if HAVE_LZMA
pkglib_LTLIBRARIES += formats/lzma.la
endif
formats_lzma_la_CPPFLAGS = $(AM_CPPFLAGS) $(LZMA_CFLAGS)
formats_lzma_la_LDFLAGS = $(MODULE_FLAGS)
formats_lzma_la_LIBADD = $(LZMA_LIBS)
formats_lzma_la_SOURCES = formats/lzma/lzma.c

if HAVE_ISAL
pkglib_LTLIBRARIES += formats/erasure.la
endif
formats_erasure_la_CPPFLAGS = $(AM_CPPFLAGS) $(ISAL_CFLAGS)
formats_erasure_la_LDFLAGS = $(MODULE_FLAGS)
formats_erasure_la_LIBADD = $(ISAL_LIBS)
formats_erasure_la_SOURCES = formats/parity/module/isal.c

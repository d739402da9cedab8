if HAVE_UNARR
pkglib_LTLIBRARIES += formats/unarr.la
endif
formats_unarr_la_CPPFLAGS = $(AM_CPPFLAGS) $(UNARR_CFLAGS)
formats_unarr_la_LDFLAGS = $(MODULE_FLAGS)
formats_unarr_la_LIBADD = formats/libmodule.la $(UNARR_LIBS)
formats_unarr_la_SOURCES = \
	formats/unarr/quiet.c \
	formats/unarr/quiet.h \
	formats/unarr/unarr.c

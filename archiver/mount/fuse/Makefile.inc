# It is built beside the other modules, where an uninstalled pleat looks for them.
if HAVE_FUSE
pkglib_LTLIBRARIES += formats/fuse.la
endif
formats_fuse_la_CPPFLAGS = $(AM_CPPFLAGS) $(SYSTEM_TIME_CPPFLAGS) $(FUSE_CFLAGS)
formats_fuse_la_LDFLAGS = $(MODULE_FLAGS)
formats_fuse_la_LIBADD = $(FUSE_LIBS)
formats_fuse_la_SOURCES = \
	archiver/mount/fuse/module.c \
	archiver/mount/fuse/requests.c \
	archiver/mount/fuse/requests.h \
	formats/base/failure.c

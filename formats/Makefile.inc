noinst_LIBRARIES += formats/libformats.a
formats_libformats_a_CPPFLAGS = $(AM_CPPFLAGS) $(SODIUM_CFLAGS) $(NETTLE_CFLAGS) $(UTF8PROC_CFLAGS)
formats_libformats_a_SOURCES = \
	formats/ar.c \
	formats/ar.h \
	formats/blocks.h \
	formats/cpio.c \
	formats/cpio.h \
	formats/entry.c \
	formats/entry.h \
	formats/foreign/decompressor.h \
	formats/foreign/foreign.h \
	formats/metadata.h \
	formats/rpm.c \
	formats/rpm.h \
	formats/self_extractor.c \
	formats/self_extractor.h \
	formats/sniff.c \
	formats/sniff.h \
	formats/version_label.h

EXTRA_DIST += formats/code_pages/make_tables.py

# Each module has its own copy of what it needs from base/.
pkglib_LTLIBRARIES =
noinst_LTLIBRARIES += formats/libmodule.la
formats_libmodule_la_CPPFLAGS = $(AM_CPPFLAGS)
formats_libmodule_la_SOURCES = \
	formats/base/arena.c \
	formats/base/array.c \
	formats/base/buffer.c \
	formats/base/crc32.c \
	formats/base/failure.c \
	formats/base/input.c \
	formats/base/memory_io.c

include formats/base/Makefile.inc
include formats/cab/Makefile.inc
include formats/code_pages/Makefile.inc
include formats/foreign/Makefile.inc
include formats/iso/Makefile.inc
include formats/keys/Makefile.inc
include formats/lha/Makefile.inc
include formats/parity/Makefile.inc
include formats/parity/module/Makefile.inc
include formats/pleat/Makefile.inc
include formats/lz4/Makefile.inc
include formats/lzma/Makefile.inc
include formats/rar/Makefile.inc
include formats/sevenzip/Makefile.inc
include formats/streams/Makefile.inc
include formats/tar/Makefile.inc
include formats/udf/Makefile.inc
include formats/unarr/Makefile.inc
include formats/zip/Makefile.inc

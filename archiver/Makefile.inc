# All but main() is a library, so that unit tests can link it.
ARCHIVER_LIBS = archiver/libarchiver.a formats/libformats.a $(SODIUM_LIBS) $(NETTLE_LIBS) \
	$(UTF8PROC_LIBS)

bin_PROGRAMS = pleat
pleat_SOURCES = archiver/command_table.c archiver/command_table.h archiver/main.c
pleat_LDADD = $(ARCHIVER_LIBS)

noinst_LIBRARIES += archiver/libarchiver.a
archiver_libarchiver_a_CPPFLAGS = $(AM_CPPFLAGS) $(SODIUM_CFLAGS) $(NETTLE_CFLAGS) \
	$(UTF8PROC_CFLAGS) -DBINDIR='"$(bindir)"' -DPKGLIBDIR='"$(pkglibdir)"'
archiver_libarchiver_a_SOURCES =

include archiver/cli/Makefile.inc
include archiver/codecs/Makefile.inc
include archiver/codecs/coder/Makefile.inc
include archiver/codecs/method/Makefile.inc
include archiver/codecs/registry/Makefile.inc
include archiver/commands/Makefile.inc
include archiver/compare/Makefile.inc
include archiver/conformance/Makefile.inc
include archiver/containers/Makefile.inc
include archiver/containers/disc/Makefile.inc
include archiver/containers/foreign/Makefile.inc
include archiver/containers/pleat/Makefile.inc
include archiver/containers/pleat/dedup/Makefile.inc
include archiver/containers/pleat/maintain/Makefile.inc
include archiver/containers/pleat/protect/Makefile.inc
include archiver/containers/pleat/read/Makefile.inc
include archiver/containers/pleat/unwrap/Makefile.inc
include archiver/containers/pleat/write/Makefile.inc
include archiver/containers/rar/Makefile.inc
include archiver/containers/sevenzip/Makefile.inc
include archiver/containers/stream/Makefile.inc
include archiver/containers/tar/Makefile.inc
include archiver/containers/zip/Makefile.inc
include archiver/extract/Makefile.inc
include archiver/fs/Makefile.inc
include archiver/keys/Makefile.inc
include archiver/mount/Makefile.inc
include archiver/mount/fuse/Makefile.inc
include archiver/names/Makefile.inc
include archiver/operations/Makefile.inc
include archiver/pipeline/Makefile.inc
include archiver/read/Makefile.inc
include archiver/read/indexed/Makefile.inc
include archiver/read/input/Makefile.inc
include archiver/read/stream/Makefile.inc
include archiver/report/Makefile.inc
include archiver/ui/Makefile.inc
include archiver/write/Makefile.inc
include archiver/write/blocks/Makefile.inc
include archiver/write/update/Makefile.inc

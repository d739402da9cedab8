plugin_LTLIBRARIES += plugins/bzip2.la
plugins_bzip2_la_SOURCES = \
	plugins/bzip2/bit_source.h \
	plugins/bzip2/block_finder.c \
	plugins/bzip2/block_reader.c \
	plugins/bzip2/block_reader.h \
	plugins/bzip2/block_writer.c \
	plugins/bzip2/block_writer.h \
	plugins/bzip2/byte_runs.c \
	plugins/bzip2/byte_runs.h \
	plugins/bzip2/crc.c \
	plugins/bzip2/crc.h \
	plugins/bzip2/decoder.c \
	plugins/bzip2/encoder.c \
	plugins/bzip2/format.h \
	plugins/bzip2/group_decoder.c \
	plugins/bzip2/group_decoder.h \
	plugins/bzip2/plugin.c \
	plugins/bzip2/randomised.c \
	plugins/bzip2/randomised.h \
	plugins/bzip2/stream.h \
	plugins/bzip2/symbols.c \
	plugins/bzip2/symbols.h \
	plugins/bzip2/tables.c \
	plugins/bzip2/tables.h
plugins_bzip2_la_LDFLAGS = $(MODULE_FLAGS)
plugins_bzip2_la_LIBADD = plugins/libcommon.la

unit_tests += tests/unit/test_bzip2
tests_unit_test_bzip2_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_bzip2_LDADD = $(plugins_bzip2_la_OBJECTS) $(UNIT_LIBS)

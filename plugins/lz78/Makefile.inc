plugin_LTLIBRARIES += plugins/lz78.la
plugins_lz78_la_SOURCES = \
	plugins/lz78/codec.h \
	plugins/lz78/decoder.c \
	plugins/lz78/encoder.c \
	plugins/lz78/format.h \
	plugins/lz78/parser.c \
	plugins/lz78/parser.h \
	plugins/lz78/plugin.c
plugins_lz78_la_LDFLAGS = $(MODULE_FLAGS)
plugins_lz78_la_LIBADD = plugins/libcommon.la

unit_tests += tests/unit/test_lz78
tests_unit_test_lz78_SOURCES = tests/unit/test_lz78.c tests/unit/block_checks.h
tests_unit_test_lz78_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_lz78_LDADD = $(plugins_lz78_la_OBJECTS) $(UNIT_LIBS)

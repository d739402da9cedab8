plugin_LTLIBRARIES += plugins/lzfg.la
plugins_lzfg_la_SOURCES = \
	plugins/lzfg/boundaries.c \
	plugins/lzfg/boundaries.h \
	plugins/lzfg/codec.h \
	plugins/lzfg/decoder.c \
	plugins/lzfg/encoder.c \
	plugins/lzfg/format.h \
	plugins/lzfg/parser.c \
	plugins/lzfg/parser.h \
	plugins/lzfg/plugin.c \
	plugins/lzfg/prices.c \
	plugins/lzfg/prices.h
plugins_lzfg_la_LDFLAGS = $(MODULE_FLAGS)
plugins_lzfg_la_LIBADD = plugins/libcommon.la

unit_tests += tests/unit/test_lzfg
tests_unit_test_lzfg_SOURCES = tests/unit/test_lzfg.c tests/unit/block_checks.h
tests_unit_test_lzfg_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_lzfg_LDADD = $(plugins_lzfg_la_OBJECTS) $(UNIT_LIBS)

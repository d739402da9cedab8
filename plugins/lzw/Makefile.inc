plugin_LTLIBRARIES += plugins/lzw.la
plugins_lzw_la_SOURCES = \
	plugins/lzw/clear_plan.c \
	plugins/lzw/clear_plan.h \
	plugins/lzw/code_reader.c \
	plugins/lzw/code_reader.h \
	plugins/lzw/codec.h \
	plugins/lzw/decoder.c \
	plugins/lzw/encoder.c \
	plugins/lzw/format.h \
	plugins/lzw/lru.c \
	plugins/lzw/lru.h \
	plugins/lzw/lru_parser.c \
	plugins/lzw/lru_parser.h \
	plugins/lzw/parser.c \
	plugins/lzw/parser.h \
	plugins/lzw/plugin.c
plugins_lzw_la_LDFLAGS = $(MODULE_FLAGS)
plugins_lzw_la_LIBADD = plugins/libcommon.la

unit_tests += tests/unit/test_lzw
tests_unit_test_lzw_SOURCES = tests/unit/test_lzw.c tests/unit/block_checks.h
tests_unit_test_lzw_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_lzw_LDADD = $(plugins_lzw_la_OBJECTS) $(UNIT_LIBS)

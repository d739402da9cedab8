if HAVE_ZSTD
plugin_LTLIBRARIES += plugins/zstd.la
unit_tests += tests/unit/test_zstd
endif
plugins_zstd_la_SOURCES = \
	plugins/zstd/decoder.c \
	plugins/zstd/encoder.c \
	plugins/zstd/frame_part.c \
	plugins/zstd/plugin.c \
	plugins/zstd/zstd_codec.h
plugins_zstd_la_CPPFLAGS = $(AM_CPPFLAGS) $(ZSTD_CFLAGS)
plugins_zstd_la_LDFLAGS = $(MODULE_FLAGS)
plugins_zstd_la_LIBADD = $(ZSTD_LIBS)

tests_unit_test_zstd_SOURCES = tests/unit/test_zstd.c $(ENTRY_SUPPORT)
tests_unit_test_zstd_CFLAGS = $(UNIT_CFLAGS) $(ZSTD_CFLAGS)
tests_unit_test_zstd_LDADD = $(plugins_zstd_la_OBJECTS) $(UNIT_LIBS) $(ZSTD_LIBS)

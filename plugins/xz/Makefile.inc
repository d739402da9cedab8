if HAVE_LZMA
plugin_LTLIBRARIES += plugins/xz.la
unit_tests += tests/unit/test_xz
endif
plugins_xz_la_SOURCES = \
	plugins/xz/arena.h \
	plugins/xz/bare_decoder.c \
	plugins/xz/block_header.h \
	plugins/xz/block_part.c \
	plugins/xz/encoder.c \
	plugins/xz/framing.c \
	plugins/xz/framing.h \
	plugins/xz/lzma2.c \
	plugins/xz/lzma2.h \
	plugins/xz/lzma2_stream.c \
	plugins/xz/lzma2_stream.h \
	plugins/xz/lzma_model.h \
	plugins/xz/lzma_symbols.c \
	plugins/xz/lzma_symbols.h \
	plugins/xz/piece_decoder.c \
	plugins/xz/plain_block.c \
	plugins/xz/plain_block.h \
	plugins/xz/plugin.c \
	plugins/xz/pump.c \
	plugins/xz/pump.h \
	plugins/xz/range_decoder.h \
	plugins/xz/stream_decoder.c \
	plugins/xz/xz_codec.h
plugins_xz_la_CPPFLAGS = $(AM_CPPFLAGS) $(LZMA_CFLAGS)
plugins_xz_la_LDFLAGS = $(MODULE_FLAGS)
plugins_xz_la_LIBADD = $(LZMA_LIBS)

tests_unit_test_xz_SOURCES = tests/unit/test_xz.c $(ENTRY_SUPPORT)
tests_unit_test_xz_CFLAGS = $(UNIT_CFLAGS) $(LZMA_CFLAGS)
tests_unit_test_xz_LDADD = $(plugins_xz_la_OBJECTS) $(UNIT_LIBS) $(LZMA_LIBS)

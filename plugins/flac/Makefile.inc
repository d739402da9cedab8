if HAVE_FLAC
plugin_LTLIBRARIES += plugins/flac.la
unit_tests += tests/unit/test_flac
endif
plugins_flac_la_SOURCES = \
	plugins/flac/aiff.c \
	plugins/flac/chunks.h \
	plugins/flac/codec.h \
	plugins/flac/decoder.c \
	plugins/flac/encoder.c \
	plugins/flac/format.h \
	plugins/flac/frame_reader.c \
	plugins/flac/frame_reader.h \
	plugins/flac/frame_search.c \
	plugins/flac/frame_search.h \
	plugins/flac/frame_writer.c \
	plugins/flac/frame_writer.h \
	plugins/flac/kernels.c \
	plugins/flac/kernels.h \
	plugins/flac/kernels_avx2.c \
	plugins/flac/layout.c \
	plugins/flac/layout.h \
	plugins/flac/lpc.c \
	plugins/flac/lpc.h \
	plugins/flac/pcm.c \
	plugins/flac/pcm.h \
	plugins/flac/plugin.c \
	plugins/flac/rice.c \
	plugins/flac/rice.h \
	plugins/flac/subframe.c \
	plugins/flac/subframe.h \
	plugins/flac/value_table.c \
	plugins/flac/value_table.h \
	plugins/flac/wave.c
plugins_flac_la_CPPFLAGS = $(AM_CPPFLAGS) $(FLAC_CFLAGS)
plugins_flac_la_CFLAGS = $(AM_CFLAGS) $(VECTOR_CFLAGS)
plugins_flac_la_LDFLAGS = $(MODULE_FLAGS)
plugins_flac_la_LIBADD = plugins/libcommon.la $(FLAC_LIBS)

tests_unit_test_flac_SOURCES = tests/unit/test_flac.c tests/unit/block_checks.h
tests_unit_test_flac_CFLAGS = $(UNIT_CFLAGS) $(FLAC_CFLAGS)
tests_unit_test_flac_LDADD = $(plugins_flac_la_OBJECTS) $(UNIT_LIBS) $(FLAC_LIBS) -lm

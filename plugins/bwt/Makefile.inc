plugin_LTLIBRARIES += plugins/bwt.la
plugins_bwt_la_SOURCES = \
	plugins/bwt/plugin.c \
	plugins/bwt/versions.h \
	plugins/bwt/v1/arithmetic.h \
	plugins/bwt/v1/block.c \
	plugins/bwt/v1/column.h \
	plugins/bwt/v1/decoder.c \
	plugins/bwt/v1/encoder.c \
	plugins/bwt/v1/logistic.h \
	plugins/bwt/v1/model.c \
	plugins/bwt/v1/model.h \
	plugins/bwt/v1/spelling.c \
	plugins/bwt/v1/spelling.h \
	plugins/bwt/v2/alphabet.c \
	plugins/bwt/v2/block.c \
	plugins/bwt/v2/column.h \
	plugins/bwt/v2/column_decoder.c \
	plugins/bwt/v2/column_encoder.c \
	plugins/bwt/v2/lanes_avx2.h \
	plugins/bwt/v2/lanes_portable.h \
	plugins/bwt/v2/length_decoder.h \
	plugins/bwt/v2/model.c \
	plugins/bwt/v2/model.h \
	plugins/bwt/v2/pair_decoder.c \
	plugins/bwt/v2/pair_prediction.h \
	plugins/bwt/v2/pairs_avx512.h \
	plugins/bwt/v2/prediction.h \
	plugins/bwt/v2/range_coder.h \
	plugins/bwt/v2/repeats.c \
	plugins/bwt/v2/repeats.h \
	plugins/bwt/v2/rounds.h \
	plugins/bwt/v2/rounds_avx2.c \
	plugins/bwt/v2/rounds_portable.c \
	plugins/bwt/v2/run_decoder.h \
	plugins/bwt/v2/run_encoder.h \
	plugins/bwt/v2/text.h \
	plugins/bwt/v2/words.c \
	plugins/bwt/v2/words.h
plugins_bwt_la_LDFLAGS = $(MODULE_FLAGS)
plugins_bwt_la_LIBADD = plugins/libcommon.la

EXTRA_DIST += tests/unit/bwt_checks.h

unit_tests += tests/unit/test_bwt
tests_unit_test_bwt_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_bwt_LDADD = $(plugins_bwt_la_OBJECTS) $(UNIT_LIBS)

unit_tests += tests/unit/test_bwt_v2
tests_unit_test_bwt_v2_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_bwt_v2_LDADD = $(plugins_bwt_la_OBJECTS) $(UNIT_LIBS)

plugin_LTLIBRARIES += plugins/deflate.la
plugins_deflate_la_SOURCES = \
	plugins/deflate/block_header.c \
	plugins/deflate/block_header.h \
	plugins/deflate/block_plan.c \
	plugins/deflate/block_plan.h \
	plugins/deflate/block_writer.c \
	plugins/deflate/block_writer.h \
	plugins/deflate/branchless.h \
	plugins/deflate/chains.c \
	plugins/deflate/chains.h \
	plugins/deflate/compare.h \
	plugins/deflate/costs.c \
	plugins/deflate/costs.h \
	plugins/deflate/decode_table.c \
	plugins/deflate/decode_table.h \
	plugins/deflate/decoder.c \
	plugins/deflate/decoder.h \
	plugins/deflate/encode_segments.c \
	plugins/deflate/encode_spans.c \
	plugins/deflate/encoder.c \
	plugins/deflate/encoder.h \
	plugins/deflate/format.c \
	plugins/deflate/format.h \
	plugins/deflate/histogram.c \
	plugins/deflate/histogram.h \
	plugins/deflate/inflate.c \
	plugins/deflate/inflate.h \
	plugins/deflate/inflate_fast.c \
	plugins/deflate/inflate_pair.c \
	plugins/deflate/inflate_pair.h \
	plugins/deflate/match_copy.h \
	plugins/deflate/match_tree.c \
	plugins/deflate/match_tree.h \
	plugins/deflate/parse_greedy.c \
	plugins/deflate/parse_greedy.h \
	plugins/deflate/parse_optimal.c \
	plugins/deflate/parse_optimal.h \
	plugins/deflate/parse_sweep.c \
	plugins/deflate/parse_sweep.h \
	plugins/deflate/parts.c \
	plugins/deflate/parts.h \
	plugins/deflate/plugin.c \
	plugins/deflate/short_matches.h \
	plugins/deflate/splitter.c \
	plugins/deflate/splitter.h \
	plugins/deflate/survey.c \
	plugins/deflate/survey.h \
	plugins/deflate/tokens.h \
	plugins/deflate/predict/corrections.c \
	plugins/deflate/predict/corrections.h \
	plugins/deflate/predict/estimator.c \
	plugins/deflate/predict/estimator.h \
	plugins/deflate/predict/matcher.c \
	plugins/deflate/predict/matcher.h \
	plugins/deflate/predict/model.h \
	plugins/deflate/predict/portion.h \
	plugins/deflate/predict/portion_coder.c \
	plugins/deflate/predict/portion_coder.h \
	plugins/deflate/predict/short_cuts.h \
	plugins/deflate/predict/token_coder.c \
	plugins/deflate/predict/token_coder.h \
	plugins/deflate/predict/token_predictor.h \
	plugins/deflate/predict/token_reader.c \
	plugins/deflate/predict/token_reader.h \
	plugins/deflate/predict/tree_predictor.c \
	plugins/deflate/predict/tree_predictor.h \
	plugins/deflate/unwrap/cutter.c \
	plugins/deflate/unwrap/eexec.c \
	plugins/deflate/unwrap/eexec.h \
	plugins/deflate/unwrap/finder.c \
	plugins/deflate/unwrap/finder.h \
	plugins/deflate/unwrap/gzip.c \
	plugins/deflate/unwrap/measure.c \
	plugins/deflate/unwrap/measure.h \
	plugins/deflate/unwrap/pdf.c \
	plugins/deflate/unwrap/plan.h \
	plugins/deflate/unwrap/png.c \
	plugins/deflate/unwrap/rebuild.c \
	plugins/deflate/unwrap/steps.h \
	plugins/deflate/unwrap/take_apart.c \
	plugins/deflate/unwrap/tar.c \
	plugins/deflate/unwrap/unwrappers.c \
	plugins/deflate/unwrap/unwrappers.h \
	plugins/deflate/unwrap/workspace.h \
	plugins/deflate/unwrap/zip.c
plugins_deflate_la_CFLAGS = $(AM_CFLAGS) $(ALIGN_CFLAGS)
plugins_deflate_la_LDFLAGS = $(MODULE_FLAGS)
plugins_deflate_la_LIBADD = plugins/libcommon.la

unit_tests += tests/unit/test_deflate_decoder
tests_unit_test_deflate_decoder_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_deflate_decoder_LDADD = $(plugins_deflate_la_OBJECTS) $(UNIT_LIBS)

unit_tests += tests/unit/test_deflate_encoder
tests_unit_test_deflate_encoder_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_deflate_encoder_LDADD = $(plugins_deflate_la_OBJECTS) $(UNIT_LIBS)

unit_tests += tests/unit/test_predictor
tests_unit_test_predictor_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_predictor_LDADD = $(plugins_deflate_la_OBJECTS) $(UNIT_LIBS)

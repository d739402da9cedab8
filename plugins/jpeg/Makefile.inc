plugin_LTLIBRARIES += plugins/jpeg.la
plugins_jpeg_la_SOURCES = \
	plugins/jpeg/arena.h \
	plugins/jpeg/codec.h \
	plugins/jpeg/decoder.c \
	plugins/jpeg/encoder.c \
	plugins/jpeg/lanes_avx2.h \
	plugins/jpeg/lanes_portable.h \
	plugins/jpeg/loops.h \
	plugins/jpeg/loops_avx2.c \
	plugins/jpeg/loops_portable.c \
	plugins/jpeg/outline.c \
	plugins/jpeg/outline.h \
	plugins/jpeg/plugin.c \
	plugins/jpeg/rows.c \
	plugins/jpeg/rows.h \
	plugins/jpeg/model/alphabet.c \
	plugins/jpeg/model/alphabet.h \
	plugins/jpeg/model/dc.h \
	plugins/jpeg/model/distribution.c \
	plugins/jpeg/model/distribution.h \
	plugins/jpeg/model/edges.h \
	plugins/jpeg/model/extents.h \
	plugins/jpeg/model/interior.h \
	plugins/jpeg/model/model.c \
	plugins/jpeg/model/model.h \
	plugins/jpeg/model/rans.c \
	plugins/jpeg/model/rans.h \
	plugins/jpeg/model/scales.c \
	plugins/jpeg/model/scales.h \
	plugins/jpeg/model/stages.h \
	plugins/jpeg/model/steps.h \
	plugins/jpeg/scans/block_sets.h \
	plugins/jpeg/scans/cursor.c \
	plugins/jpeg/scans/cursor.h \
	plugins/jpeg/scans/huffman_codes.c \
	plugins/jpeg/scans/huffman_codes.h \
	plugins/jpeg/scans/read_blocks.h \
	plugins/jpeg/scans/reader.c \
	plugins/jpeg/scans/reader.h \
	plugins/jpeg/scans/stuffed_bits.c \
	plugins/jpeg/scans/stuffed_bits.h \
	plugins/jpeg/scans/surprises.h \
	plugins/jpeg/scans/write_blocks.h \
	plugins/jpeg/scans/writer.c \
	plugins/jpeg/scans/writer.h \
	plugins/jpeg/syntax/image.c \
	plugins/jpeg/syntax/image.h \
	plugins/jpeg/syntax/segments.c \
	plugins/jpeg/syntax/segments.h \
	plugins/jpeg/syntax/stock_tables.c \
	plugins/jpeg/syntax/stock_tables.h
plugins_jpeg_la_LDFLAGS = $(MODULE_FLAGS)
plugins_jpeg_la_LIBADD = plugins/libcommon.la

unit_tests += tests/unit/test_jpeg
tests_unit_test_jpeg_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_jpeg_LDADD = $(plugins_jpeg_la_OBJECTS) $(UNIT_LIBS)

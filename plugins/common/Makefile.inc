# What two codecs need. It is linked statically into each plugin.
noinst_LTLIBRARIES += plugins/libcommon.la
plugins_libcommon_la_SOURCES = \
	plugins/common/bit_reader.h \
	plugins/common/bit_sink.h \
	plugins/common/bit_writer.h \
	plugins/common/byte_stream.h \
	plugins/common/bytes.h \
	plugins/common/compiler.h \
	plugins/common/lanes.h \
	plugins/common/lanes_avx2.h \
	plugins/common/lanes_portable.h \
	plugins/common/neon.h \
	plugins/common/range_coder.h \
	plugins/common/signed_lanes_avx2.h \
	plugins/common/signed_lanes_portable.h

plugins_libcommon_la_SOURCES += plugins/common/huffman.c plugins/common/huffman.h
unit_tests += tests/unit/test_huffman
tests_unit_test_huffman_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_huffman_LDADD = $(UNIT_LIBS)

plugins_libcommon_la_SOURCES += \
	plugins/common/code_lengths.c \
	plugins/common/code_lengths.h \
	plugins/common/huffman_decoder.c \
	plugins/common/huffman_decoder.h
unit_tests += tests/unit/test_huffman_decoder
tests_unit_test_huffman_decoder_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_huffman_decoder_LDADD = $(UNIT_LIBS)

plugins_libcommon_la_SOURCES += plugins/common/payload.h
ENTRY_SUPPORT = tests/unit/entry.c tests/unit/entry.h

plugins_libcommon_la_SOURCES += \
	plugins/common/bitmap.h \
	plugins/common/bwt.h \
	plugins/common/bwt_dictionary.c \
	plugins/common/bwt_forward.c \
	plugins/common/bwt_inverse.c \
	plugins/common/induced_sort.c \
	plugins/common/induced_sort.h \
	plugins/common/lms_dictionary.c \
	plugins/common/lms_dictionary.h \
	plugins/common/move_to_front.h \
	plugins/common/prefix_doubling.c \
	plugins/common/prefix_doubling.h \
	plugins/common/run_length.h
unit_tests += tests/unit/test_block_sorting
tests_unit_test_block_sorting_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_block_sorting_LDADD = $(UNIT_LIBS)

plugins_libcommon_la_SOURCES += \
	plugins/common/block_end.h \
	plugins/common/phrase_lookahead.h \
	plugins/common/phrase_table.h \
	plugins/common/phrase_trie.h \
	plugins/common/scramble.h \
	plugins/common/trials.h

plugins_libcommon_la_SOURCES += plugins/common/metadata.c plugins/common/metadata.h
unit_tests += tests/unit/test_metadata
tests_unit_test_metadata_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_metadata_LDADD = $(UNIT_LIBS)

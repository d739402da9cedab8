plugin_LTLIBRARIES += plugins/repair.la
plugins_repair_la_SOURCES = \
	plugins/repair/arena.c \
	plugins/repair/arena.h \
	plugins/repair/code_reader.c \
	plugins/repair/code_reader.h \
	plugins/repair/codec.h \
	plugins/repair/copy_queue.h \
	plugins/repair/decoder.c \
	plugins/repair/encoder.c \
	plugins/repair/format.h \
	plugins/repair/grammar.c \
	plugins/repair/grammar.h \
	plugins/repair/grammar_walk.h \
	plugins/repair/grammar_writer.h \
	plugins/repair/outline.c \
	plugins/repair/outline.h \
	plugins/repair/pair_index.c \
	plugins/repair/pair_index.h \
	plugins/repair/plugin.c \
	plugins/repair/prices.c \
	plugins/repair/prices.h \
	plugins/repair/reparse.c \
	plugins/repair/reparse.h \
	plugins/repair/rule_finder.c \
	plugins/repair/rule_finder.h \
	plugins/repair/rule_lists.h \
	plugins/repair/rule_plan.c \
	plugins/repair/rule_plan.h \
	plugins/repair/search.c \
	plugins/repair/token_writer.c \
	plugins/repair/token_writer.h
plugins_repair_la_LDFLAGS = $(MODULE_FLAGS)
plugins_repair_la_LIBADD = plugins/libcommon.la

unit_tests += tests/unit/test_repair
tests_unit_test_repair_SOURCES = tests/unit/test_repair.c tests/unit/block_checks.h
tests_unit_test_repair_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_repair_LDADD = $(plugins_repair_la_OBJECTS) $(UNIT_LIBS)

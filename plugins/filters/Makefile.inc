plugin_LTLIBRARIES += plugins/filters.la
plugins_filters_la_SOURCES = \
	plugins/filters/arm64.c \
	plugins/filters/delta.c \
	plugins/filters/filters.h \
	plugins/filters/plugin.c \
	plugins/filters/rare.c \
	plugins/filters/riscv.c \
	plugins/filters/tables.c \
	plugins/filters/x64.c \
	plugins/filters/x64_instruction.h \
	plugins/filters/x86.c
plugins_filters_la_LDFLAGS = $(MODULE_FLAGS)

# liblzma is the judge.
if HAVE_LZMA
unit_tests += tests/unit/test_filters
endif
tests_unit_test_filters_CFLAGS = $(UNIT_CFLAGS) $(LZMA_CFLAGS)
tests_unit_test_filters_LDADD = $(plugins_filters_la_OBJECTS) $(ARCHIVER_LIBS) $(UNIT_LIBS) \
	$(LZMA_LIBS)

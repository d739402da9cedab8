if HAVE_LIBARCHIVE
plugin_LTLIBRARIES += plugins/ppmd.la
unit_tests += tests/unit/test_ppmd
endif
plugins_ppmd_la_SOURCES = \
	plugins/ppmd/plugin.c \
	plugins/ppmd/variant_h.c \
	plugins/ppmd/variant_i.c \
	plugins/ppmd/wrapper.c \
	plugins/ppmd/wrapper.h
plugins_ppmd_la_CPPFLAGS = $(AM_CPPFLAGS) $(LIBARCHIVE_CFLAGS)
plugins_ppmd_la_LDFLAGS = $(MODULE_FLAGS)
plugins_ppmd_la_LIBADD = $(LIBARCHIVE_LIBS)

tests_unit_test_ppmd_SOURCES = tests/unit/test_ppmd.c $(ENTRY_SUPPORT)
tests_unit_test_ppmd_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_ppmd_LDADD = $(plugins_ppmd_la_OBJECTS) $(UNIT_LIBS) $(LIBARCHIVE_LIBS)

# This plugin uses the SDK header alone, and not plugins/libcommon.la.
plugin_LTLIBRARIES += plugins/ppm.la
plugins_ppm_la_SOURCES = \
	plugins/ppm/codec.h \
	plugins/ppm/decoder.c \
	plugins/ppm/encoder.c \
	plugins/ppm/estimator.h \
	plugins/ppm/model.c \
	plugins/ppm/model.h \
	plugins/ppm/plugin.c \
	plugins/ppm/tree.c \
	plugins/ppm/tree.h
plugins_ppm_la_LDFLAGS = $(MODULE_FLAGS)

unit_tests += tests/unit/test_ppm
tests_unit_test_ppm_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_ppm_LDADD = $(plugins_ppm_la_OBJECTS) $(UNIT_LIBS)

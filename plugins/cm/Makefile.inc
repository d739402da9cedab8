plugin_LTLIBRARIES += plugins/cm.la
plugins_cm_la_SOURCES = \
	plugins/cm/contexts.h \
	plugins/cm/lanes_avx2.h \
	plugins/cm/lanes_portable.h \
	plugins/cm/loops.h \
	plugins/cm/loops_avx2.c \
	plugins/cm/loops_portable.c \
	plugins/cm/matches.h \
	plugins/cm/mixer.h \
	plugins/cm/model.c \
	plugins/cm/model.h \
	plugins/cm/plugin.c \
	plugins/cm/slots.h \
	plugins/cm/steps.h
plugins_cm_la_CFLAGS = $(AM_CFLAGS) $(VECTOR_CFLAGS)
plugins_cm_la_LDFLAGS = $(MODULE_FLAGS)

unit_tests += tests/unit/test_cm
tests_unit_test_cm_CFLAGS = $(UNIT_CFLAGS)
tests_unit_test_cm_LDADD = $(plugins_cm_la_OBJECTS) $(UNIT_LIBS) -lm

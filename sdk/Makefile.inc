include_HEADERS = sdk/pleat_codec.h sdk/pleat_stream.h sdk/pleat_unwrapper.h
pkgconfig_DATA = sdk/pleat.pc

exampledir = $(pkgdatadir)/example
dist_example_DATA = sdk/example/Makefile sdk/example/lz77.c sdk/example/planes.c \
	sdk/example/pnm.c sdk/example/pem.c
EXTRA_DIST += sdk/pleat.pc.in sdk/relative-path.awk tests/abi tests/plugins
CLEANFILES += sdk/pleat.pc

from_pkgconfigdir = $(AWK) -f $(srcdir)/sdk/relative-path.awk "$(pkgconfigdir)"

sdk/pleat.pc: $(srcdir)/sdk/pleat.pc.in $(srcdir)/sdk/relative-path.awk Makefile
	$(AM_V_GEN)$(MKDIR_P) sdk && sed \
		-e "s|@to_prefix[@]|$$($(from_pkgconfigdir) "$(prefix)")|" \
		-e "s|@to_exec_prefix[@]|$$($(from_pkgconfigdir) "$(exec_prefix)")|" \
		-e "s|@to_libdir[@]|$$($(from_pkgconfigdir) "$(libdir)")|" \
		-e "s|@to_includedir[@]|$$($(from_pkgconfigdir) "$(includedir)")|" \
		-e "s|@to_datarootdir[@]|$$($(from_pkgconfigdir) "$(datarootdir)")|" \
		-e "s|@to_exampledir[@]|$$($(from_pkgconfigdir) "$(exampledir)")|" \
		-e "s|@version[@]|$(PACKAGE_VERSION)|" $(srcdir)/sdk/pleat.pc.in > $@

unit_tests += tests/unit/test_lz77
tests_unit_test_lz77_CFLAGS = $(UNIT_CFLAGS) $(STRICT_CFLAGS)
tests_unit_test_lz77_LDADD = $(UNIT_LIBS)

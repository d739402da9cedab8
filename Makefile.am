ACLOCAL_AMFLAGS = -I m4

AM_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -I$(top_srcdir) -I$(top_srcdir)/sdk
AM_CFLAGS = $(BASE_CFLAGS) $(STRICT_CFLAGS)
ARFLAGS = cr

plugindir = $(pkglibdir)/plugins
MODULE_FLAGS = -module -avoid-version -shared

# A unit test links a plugin's own objects, so it tests the code that ships.
UNIT_CFLAGS = $(BASE_CFLAGS) $(CHECK_CFLAGS)
UNIT_LIBS = tests/libsupport.la plugins/libcommon.la $(CHECK_LIBS)

plugin_LTLIBRARIES =
noinst_LIBRARIES =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
check_PROGRAMS =
unit_tests =
CLEANFILES =
EXTRA_DIST = autogen.sh docs run run-tests build-aux/make-deb build-aux/setup.sh

dist_man1_MANS = docs/pleat.1
dist_doc_DATA = LICENSE NEWS.md README.md

# pleat finds its plugins and modules relative to its own file. So the built program moves into a
# tree of an installation's shape, with links to them, and ./pleat becomes a link to the program.
stage = .libs/stage
relative_path = $(AWK) -f $(srcdir)/sdk/relative-path.awk

all-local: pleat$(EXEEXT)
	$(AM_V_at)test -h pleat$(EXEEXT) || { \
		$(MKDIR_P) "$(stage)$(bindir)" "$(stage)$(pkglibdir)" && \
		top=$$($(relative_path) "/$(stage)$(pkglibdir)" /) && \
		ln -sfn "$$top/plugins/.libs" "$(stage)$(plugindir)" && \
		for module in $(pkglib_LTLIBRARIES); do \
			ln -sf "$$top/$$(dirname $$module)/.libs/$$(basename $$module .la).so" \
				"$(stage)$(pkglibdir)" || exit; \
		done && \
		mv -f pleat$(EXEEXT) "$(stage)$(bindir)" && ln -s "$(stage)$(bindir)/pleat$(EXEEXT)" .; }

install-data-local:
	$(MKDIR_P) "$(DESTDIR)$(docdir)/docs/bitstreams"
	$(INSTALL_DATA) $(srcdir)/docs/*.md $(srcdir)/docs/*.svg "$(DESTDIR)$(docdir)/docs"
	$(INSTALL_DATA) $(srcdir)/docs/bitstreams/*.md "$(DESTDIR)$(docdir)/docs/bitstreams"

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = completions/bash/pleat
dist_zshcompletion_DATA = completions/zsh/_pleat

# Modules are only ever opened with dlopen(), so libtool's files would be litter. Without them,
# its own uninstall finds nothing to remove.
install-data-hook:
	rm -f "$(DESTDIR)$(plugindir)"/*.la

install-exec-hook:
	rm -f "$(DESTDIR)$(pkglibdir)"/*.la

uninstall-hook:
	for module in $(plugin_LTLIBRARIES); do \
		rm -f "$(DESTDIR)$(plugindir)/$$(basename $$module .la).so"; \
	done
	for module in $(pkglib_LTLIBRARIES); do \
		rm -f "$(DESTDIR)$(pkglibdir)/$$(basename $$module .la).so"; \
	done
	rm -rf "$(DESTDIR)$(docdir)/docs"
	-rmdir "$(DESTDIR)$(plugindir)" "$(DESTDIR)$(pkglibdir)" "$(DESTDIR)$(exampledir)" \
		"$(DESTDIR)$(pkgdatadir)" "$(DESTDIR)$(docdir)" 2>/dev/null

include sdk/Makefile.inc
include formats/Makefile.inc
include archiver/Makefile.inc
include plugins/common/Makefile.inc
include plugins/cm/Makefile.inc
include plugins/deflate/Makefile.inc
include plugins/bzip2/Makefile.inc
include plugins/bwt/Makefile.inc
include plugins/filters/Makefile.inc
include plugins/lzw/Makefile.inc
include plugins/lz78/Makefile.inc
include plugins/lzfg/Makefile.inc
include plugins/repair/Makefile.inc
include plugins/ppm/Makefile.inc
include plugins/jpeg/Makefile.inc
include plugins/zstd/Makefile.inc
include plugins/xz/Makefile.inc
include plugins/flac/Makefile.inc
include plugins/legacy/Makefile.inc
include plugins/ppmd/Makefile.inc
include tests/Makefile.inc
include tests/fuzz/Makefile.inc

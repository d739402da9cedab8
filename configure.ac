AC_PREREQ([2.69])
AC_INIT([pleat], [2.0.0])
AC_CONFIG_SRCDIR([sdk/pleat_codec.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIR([m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
LT_INIT([disable-static dlopen])
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR
AC_CHECK_PROG([PYTHON], [python3], [python3], [false])

PLEAT_PROBE_CFLAGS([BASE_CFLAGS], [-std=gnu11 -pthread -fvisibility=hidden -Wall -Wextra])
# For inner loops that mispredict often, and so keep starting afresh at a jump's target.
PLEAT_PROBE_CFLAGS([ALIGN_CFLAGS], [-falign-functions=64 -falign-loops=64 -falign-jumps=32])
# For plain loops over arrays, most of which gcc does not vectorise at -O2.
PLEAT_PROBE_CFLAGS([VECTOR_CFLAGS], [-ftree-vectorize])
PLEAT_PROBE_CFLAGS([STRICT_CFLAGS], [
  -Wconversion -Wsign-conversion -Wshadow -Wcast-qual -Wwrite-strings -Wstrict-prototypes
  -Wmissing-prototypes -Wformat=2 -Wundef -Wvla -Wpointer-arith
])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings in the source errors])])
AS_IF([test "$enable_werror" = yes], [STRICT_CFLAGS="$STRICT_CFLAGS -Werror"])

AC_ARG_WITH([zsh-completion-dir],
  [AS_HELP_STRING([--with-zsh-completion-dir=DIR], [default: DATADIR/zsh/site-functions])],
  [zshcompletiondir=$withval], [zshcompletiondir='${datadir}/zsh/site-functions'])
AC_SUBST([zshcompletiondir])

PLEAT_WIDE_TIME
AC_SEARCH_LIBS([dlopen], [dl])
AC_SEARCH_LIBS([iconv_open], [iconv])
PKG_CHECK_MODULES([SODIUM], [libsodium])
PKG_CHECK_MODULES([NETTLE], [nettle])
PLEAT_UTF8PROC
PLEAT_OPTIONAL_LIBRARY([libarchive], [LIBARCHIVE], [libarchive], [RAR 5, cpio and the rarer formats])
PLEAT_OPTIONAL_LIBRARY([unarr], [UNARR], [libunarr], [the decompressors of RAR 2 to 4])
PLEAT_OPTIONAL_LIBRARY([lz4], [LZ4], [liblz4], [.lz4 files])
PLEAT_OPTIONAL_LIBRARY([zstd], [ZSTD], [libzstd], [the zstd plugin])
PLEAT_OPTIONAL_LIBRARY([xz], [LZMA], [liblzma], [the xz plugin, and .lzma and .lz files])
PLEAT_OPTIONAL_LIBRARY([flac], [FLAC], [flac >= 1.4.0], [the flac plugin, for WAV and AIFF files])
PLEAT_OPTIONAL_LIBRARY([fuse], [FUSE], [fuse3 >= 3.12], [pleat mount])
PLEAT_OPTIONAL_LIBRARY([isal], [ISAL], [libisal], [recovery data])
PLEAT_OPTIONAL_LIBRARY([check], [CHECK], [check], [the unit tests])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
AC_MSG_NOTICE([libarchive: $with_libarchive, unarr: $with_unarr, lz4: $with_lz4, zstd: $with_zstd, xz: $with_xz, flac: $with_flac, fuse: $with_fuse, isal: $with_isal, unit tests: $with_check])

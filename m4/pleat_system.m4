# PLEAT_WIDE_TIME: makes time_t 64 bits wide, which glibc on a 32-bit target does only on request.
# Code that passes a time_t to a library of the system must keep the system's width, and gets that
# from SYSTEM_TIME_CPPFLAGS.
AC_DEFUN([PLEAT_WIDE_TIME], [
  m4_pushdef([pleat_time_test], [[
    #include <time.h>
    extern char is_wide[sizeof(time_t) >= 8 ? 1 : -1];
  ]])
  AC_MSG_CHECKING([whether time_t reaches beyond 2038])
  AC_COMPILE_IFELSE([AC_LANG_SOURCE([pleat_time_test])], [AC_MSG_RESULT([yes])], [
    pleat_saved_cppflags=$CPPFLAGS
    CPPFLAGS="$CPPFLAGS -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64"
    AC_COMPILE_IFELSE([AC_LANG_SOURCE([pleat_time_test])], [AC_MSG_RESULT([with _TIME_BITS=64])],
      [AC_MSG_ERROR([a 64-bit time_t is needed: on this target, glibc 2.34 or musl 1.2, or later])])
    CPPFLAGS=$pleat_saved_cppflags
    AC_DEFINE([_TIME_BITS], [64], [The width of time_t.])
    SYSTEM_TIME_CPPFLAGS=-U_TIME_BITS
  ])
  AC_SUBST([SYSTEM_TIME_CPPFLAGS])
  m4_popdef([pleat_time_test])
])

# PLEAT_UTF8PROC: most runs never call utf8proc, and loading a shared library would slow the start
# of each. So the static one is preferred, unless UTF8PROC_LIBS is given.
AC_DEFUN([PLEAT_UTF8PROC], [
  pleat_given_libs=$UTF8PROC_LIBS
  PKG_CHECK_MODULES([UTF8PROC], [libutf8proc])
  AS_IF([test -z "$pleat_given_libs"], [
    AC_MSG_CHECKING([for a static utf8proc])
    pleat_saved_libs=$LIBS
    pleat_static_libs=`echo "$UTF8PROC_LIBS" | sed 's/-lutf8proc/-l:libutf8proc.a/'`
    LIBS="$pleat_static_libs $LIBS"
    AC_LINK_IFELSE([AC_LANG_CALL([], [utf8proc_NFC])],
      [AC_MSG_RESULT([yes]); UTF8PROC_LIBS=$pleat_static_libs], [AC_MSG_RESULT([no])])
    LIBS=$pleat_saved_libs
  ])
])

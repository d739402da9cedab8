archiver_libarchiver_a_SOURCES += \
	archiver/cli/command.c \
	archiver/cli/command.h \
	archiver/cli/folders.c \
	archiver/cli/folders.h \
	archiver/cli/help.c \
	archiver/cli/hint.c \
	archiver/cli/hint.h \
	archiver/cli/list_lines.c \
	archiver/cli/list_lines.h \
	archiver/cli/lists.c \
	archiver/cli/options.c \
	archiver/cli/options.h \
	archiver/cli/parse.c \
	archiver/cli/session.c \
	archiver/cli/session.h

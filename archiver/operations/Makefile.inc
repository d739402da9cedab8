archiver_libarchiver_a_SOURCES += \
	archiver/operations/carried_protection.c \
	archiver/operations/carried_protection.h \
	archiver/operations/each_file.c \
	archiver/operations/each_file.h \
	archiver/operations/gathering.c \
	archiver/operations/gathering.h \
	archiver/operations/habits.c \
	archiver/operations/habits.h \
	archiver/operations/losses.c \
	archiver/operations/losses.h \
	archiver/operations/merged_names.c \
	archiver/operations/merged_names.h \
	archiver/operations/protection_options.c \
	archiver/operations/protection_options.h \
	archiver/operations/reading.c \
	archiver/operations/reading.h \
	archiver/operations/top_level.c \
	archiver/operations/top_level.h \
	archiver/operations/update_log.c \
	archiver/operations/update_log.h \
	archiver/operations/verify.c \
	archiver/operations/verify.h \
	archiver/operations/write_options.c \
	archiver/operations/write_options.h \
	archiver/operations/writing.c \
	archiver/operations/writing.h

archiver_libarchiver_a_SOURCES += \
	archiver/report/report.c \
	archiver/report/report.h

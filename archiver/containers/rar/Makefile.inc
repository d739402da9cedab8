archiver_libarchiver_a_SOURCES += \
	archiver/containers/rar/describe.c \
	archiver/containers/rar/describe.h \
	archiver/containers/rar/rar.c

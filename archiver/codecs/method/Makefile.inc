archiver_libarchiver_a_SOURCES += \
	archiver/codecs/method/method.c \
	archiver/codecs/method/method.h \
	archiver/codecs/method/options.c \
	archiver/codecs/method/options.h \
	archiver/codecs/method/plan.c \
	archiver/codecs/method/preferences.c \
	archiver/codecs/method/preferences.h \
	archiver/codecs/method/specialists.c \
	archiver/codecs/method/specialists.h \
	archiver/codecs/method/text.c \
	archiver/codecs/method/text.h

archiver_libarchiver_a_SOURCES += \
	archiver/codecs/coder/coder.c \
	archiver/codecs/coder/coder.h \
	archiver/codecs/coder/contest.c \
	archiver/codecs/coder/contest.h \
	archiver/codecs/coder/encode.c \
	archiver/codecs/coder/filter_stream.c \
	archiver/codecs/coder/filter_stream.h \
	archiver/codecs/coder/forecast.c \
	archiver/codecs/coder/forecast.h \
	archiver/codecs/coder/look_ahead.c \
	archiver/codecs/coder/look_ahead.h \
	archiver/codecs/coder/piece_batch.c \
	archiver/codecs/coder/piece_batch.h \
	archiver/codecs/coder/pieces.c \
	archiver/codecs/coder/sequence.c \
	archiver/codecs/coder/steps.h \
	archiver/codecs/coder/trial.c \
	archiver/codecs/coder/trial.h \
	archiver/codecs/coder/unwrap.c \
	archiver/codecs/coder/unwrap.h \
	archiver/codecs/coder/verify.c

archiver_libarchiver_a_SOURCES += \
	archiver/ui/actions.c \
	archiver/ui/actions.h \
	archiver/ui/differences.c \
	archiver/ui/differences.h \
	archiver/ui/json.c \
	archiver/ui/json.h \
	archiver/ui/listing.c \
	archiver/ui/listing.h \
	archiver/ui/metadata_text.c \
	archiver/ui/metadata_text.h \
	archiver/ui/progress.c \
	archiver/ui/progress.h \
	archiver/ui/question.c \
	archiver/ui/question.h \
	archiver/ui/remedies.c \
	archiver/ui/remedies.h \
	archiver/ui/repeats.c \
	archiver/ui/repeats.h \
	archiver/ui/standard_streams.c \
	archiver/ui/standard_streams.h \
	archiver/ui/terminal.c \
	archiver/ui/terminal.h \
	archiver/ui/text.c \
	archiver/ui/text.h \
	archiver/ui/ticker.c \
	archiver/ui/ticker.h

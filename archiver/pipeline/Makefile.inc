archiver_libarchiver_a_SOURCES += \
	archiver/pipeline/cgroup.c \
	archiver/pipeline/cgroup.h \
	archiver/pipeline/child_program.c \
	archiver/pipeline/child_program.h \
	archiver/pipeline/crash.c \
	archiver/pipeline/crash.h \
	archiver/pipeline/halt.h \
	archiver/pipeline/heap.c \
	archiver/pipeline/heap.h \
	archiver/pipeline/interrupt.c \
	archiver/pipeline/interrupt.h \
	archiver/pipeline/pipeline.c \
	archiver/pipeline/pipeline.h \
	archiver/pipeline/resources.c \
	archiver/pipeline/resources.h \
	archiver/pipeline/trace.c \
	archiver/pipeline/trace.h

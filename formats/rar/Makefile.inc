formats_libformats_a_SOURCES += \
	formats/rar/blake2sp.c \
	formats/rar/blake2sp.h \
	formats/rar/block.c \
	formats/rar/block.h \
	formats/rar/content.c \
	formats/rar/content.h \
	formats/rar/decompressor.h \
	formats/rar/index.c \
	formats/rar/index.h \
	formats/rar/keys.c \
	formats/rar/keys.h \
	formats/rar/mapped_name.c \
	formats/rar/mapped_name.h \
	formats/rar/member.h \
	formats/rar/packed.c \
	formats/rar/packed.h \
	formats/rar/plain.c \
	formats/rar/plain.h \
	formats/rar/rar4.c \
	formats/rar/rar4_spec.h \
	formats/rar/rar5.c \
	formats/rar/rar5_spec.h \
	formats/rar/volume_names.c \
	formats/rar/volume_names.h \
	formats/rar/wide_name.c \
	formats/rar/wide_name.h

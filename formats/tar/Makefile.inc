formats_libformats_a_SOURCES += \
	formats/tar/acl.c \
	formats/tar/acl.h \
	formats/tar/attributes.c \
	formats/tar/attributes.h \
	formats/tar/describe.c \
	formats/tar/describe.h \
	formats/tar/extensions.c \
	formats/tar/extensions.h \
	formats/tar/gap.c \
	formats/tar/gap.h \
	formats/tar/header.c \
	formats/tar/header.h \
	formats/tar/pax.c \
	formats/tar/pax.h \
	formats/tar/reader.c \
	formats/tar/reader.h \
	formats/tar/scanner.c \
	formats/tar/scanner.h \
	formats/tar/sparse.c \
	formats/tar/sparse.h \
	formats/tar/spec.h \
	formats/tar/stray_content.c \
	formats/tar/stray_content.h \
	formats/tar/writer.c \
	formats/tar/writer.h

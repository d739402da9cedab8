archiver_libarchiver_a_SOURCES += \
	archiver/codecs/registry/catalog.c \
	archiver/codecs/registry/catalog.h \
	archiver/codecs/registry/chain.c \
	archiver/codecs/registry/chain.h \
	archiver/codecs/registry/installed.h \
	archiver/codecs/registry/invoke.c \
	archiver/codecs/registry/invoke.h \
	archiver/codecs/registry/locations.c \
	archiver/codecs/registry/locations.h \
	archiver/codecs/registry/needs.c \
	archiver/codecs/registry/needs.h \
	archiver/codecs/registry/plugin_file.c \
	archiver/codecs/registry/plugin_file.h \
	archiver/codecs/registry/plugin_search.c \
	archiver/codecs/registry/plugin_search.h \
	archiver/codecs/registry/registry.c \
	archiver/codecs/registry/registry.h

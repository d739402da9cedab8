archiver_libarchiver_a_SOURCES += \
	archiver/keys/key_files.c \
	archiver/keys/key_files.h \
	archiver/keys/keychain.c \
	archiver/keys/keychain.h \
	archiver/keys/password.c \
	archiver/keys/password.h

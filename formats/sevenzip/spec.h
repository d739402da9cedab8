/* The constants of 7z, from DOC/7zFormat.txt and DOC/Methods.txt of the LZMA SDK. */
#ifndef PLEAT_FORMATS_SEVENZIP_SPEC_H
#define PLEAT_FORMATS_SEVENZIP_SPEC_H

/* "SignatureHeader" */
#define SEVENZIP_MAGIC "7z\xBC\xAF\x27\x1C"
enum {
    SEVENZIP_MAGIC_SIZE = 6,
    SEVENZIP_MAJOR_VERSION = 0,
    SEVENZIP_MINOR_VERSION = 4,
    SEVENZIP_START_CRC_AT = 8,
    SEVENZIP_HEADER_OFFSET_AT = 12,
    SEVENZIP_HEADER_SIZE_AT = 20,
    SEVENZIP_HEADER_CRC_AT = 28,
    SEVENZIP_START_SIZE = 32
};

/* "Property IDs" */
typedef enum sevenzip_property {
    SEVENZIP_END = 0x00,
    SEVENZIP_HEADER = 0x01,
    SEVENZIP_ARCHIVE_PROPERTIES = 0x02,
    SEVENZIP_ADDITIONAL_STREAMS = 0x03,
    SEVENZIP_MAIN_STREAMS = 0x04,
    SEVENZIP_FILES = 0x05,
    SEVENZIP_PACK_INFO = 0x06,
    SEVENZIP_UNPACK_INFO = 0x07,
    SEVENZIP_SUBSTREAMS = 0x08,
    SEVENZIP_SIZE = 0x09,
    SEVENZIP_CRC = 0x0A,
    SEVENZIP_FOLDER = 0x0B,
    SEVENZIP_UNPACK_SIZE = 0x0C,
    SEVENZIP_SUBSTREAM_COUNT = 0x0D,
    SEVENZIP_EMPTY_STREAM = 0x0E,
    SEVENZIP_EMPTY_FILE = 0x0F,
    SEVENZIP_ANTI = 0x10,
    SEVENZIP_NAME = 0x11,
    SEVENZIP_MTIME = 0x14,
    SEVENZIP_ATTRIBUTES = 0x15,
    SEVENZIP_ENCODED_HEADER = 0x17
} sevenzip_property;

/* "Folder": the first byte of a coder. */
enum {
    SEVENZIP_CODER_ID_SIZE = 0x0F,
    SEVENZIP_CODER_IS_COMPLEX = 0x10,
    SEVENZIP_CODER_HAS_PROPERTIES = 0x20,
    SEVENZIP_CODER_RESERVED = 0xC0
};

/* 7-Zip's own limit on a folder's coders, and on their inputs taken together. */
enum { SEVENZIP_MAX_CODERS = 64 };

/* Windows' file attributes. With SEVENZIP_HAS_UNIX_MODE, the upper 16 bits are an st_mode. */
enum {
    SEVENZIP_READ_ONLY = 0x01,
    SEVENZIP_DIRECTORY = 0x10,
    SEVENZIP_ARCHIVE_BIT = 0x20,
    SEVENZIP_HAS_UNIX_MODE = 0x8000,
    SEVENZIP_MODE_SHIFT = 16
};

/* Methods.txt. methods.c has the IDs that need no name in the code. */
enum {
    SEVENZIP_COPY = 0x00,
    SEVENZIP_DELTA = 0x03,
    SEVENZIP_LZMA2 = 0x21,
    SEVENZIP_LZMA = 0x030101,
    SEVENZIP_PPMD = 0x030401,
    SEVENZIP_BCJ2 = 0x0303011B,
    SEVENZIP_AES = 0x06F10701
};

#endif

/* Constants of the ZIP format. Section numbers are those of PKWARE's APPNOTE 6.3.10. */
#ifndef PLEAT_FORMATS_ZIP_SPEC_H
#define PLEAT_FORMATS_ZIP_SPEC_H

/* 4.3.7: the local file header, and the offsets of its fields */
enum {
    LOCAL_SIGNATURE = 0x04034B50,
    LOCAL_VERSION = 4,
    LOCAL_FLAGS = 6,
    LOCAL_METHOD = 8,
    LOCAL_DOS_TIME = 10,
    LOCAL_CRC = 14,
    LOCAL_PACKED_SIZE = 18,
    LOCAL_RAW_SIZE = 22,
    LOCAL_NAME_LENGTH = 26,
    LOCAL_EXTRA_LENGTH = 28,
    LOCAL_SIZE = 30
};

/* 4.3.9: the data descriptor. Its signature is optional, and its sizes take 4 or 8 bytes. */
enum { DESCRIPTOR_SIGNATURE = 0x08074B50, DESCRIPTOR_MIN_SIZE = 12, DESCRIPTOR_MAX_SIZE = 24 };

/* 4.3.12: the central file header. From CENTRAL_SHIFT on, it repeats the local one's fields. */
enum {
    CENTRAL_SIGNATURE = 0x02014B50,
    CENTRAL_SHIFT = 2,
    CENTRAL_MADE_BY = 4,
    CENTRAL_HOST = 5,
    CENTRAL_COMMENT_LENGTH = 32,
    CENTRAL_DISK = 34,
    CENTRAL_ATTRIBUTES = 38,
    CENTRAL_OFFSET = 42,
    CENTRAL_SIZE = 46
};

/* 4.3.14 and 4.3.15: the ZIP64 end record and its locator */
enum {
    END64_SIGNATURE = 0x06064B50,
    END64_DISK = 16,
    END64_DIRECTORY_DISK = 20,
    END64_COUNT = 32,
    END64_DIRECTORY_SIZE = 40,
    END64_DIRECTORY_OFFSET = 48,
    END64_SIZE = 56,
    LOCATOR_SIGNATURE = 0x07064B50,
    LOCATOR_OFFSET = 8,
    LOCATOR_SIZE = 20
};

/* 4.3.16: the end of central directory record */
enum {
    END_SIGNATURE = 0x06054B50,
    END_DISK = 4,
    END_DIRECTORY_DISK = 6,
    END_COUNT = 10,
    END_DIRECTORY_SIZE = 12,
    END_DIRECTORY_OFFSET = 16,
    END_COMMENT_LENGTH = 20,
    END_SIZE = 22
};

/* 8.5.3: the first bytes of an archive in parts */
enum { SPANNING_SIGNATURE = DESCRIPTOR_SIGNATURE };

/* 4.4.2: the system that made an entry. Info-ZIP numbers NTFS 11. */
enum { HOST_DOS = 0, HOST_UNIX = 3, HOST_NTFS = 10, HOST_NTFS_INFOZIP = 11, HOST_VFAT = 14 };
enum { HOST_OSX = 19 };

/* 4.4.3: the version needed to extract */
enum {
    VERSION_STORE = 10,
    VERSION_DEFLATE = 20,
    VERSION_ZIP64 = 45,
    VERSION_BZIP2 = 46,
    VERSION_AES = 51,
    VERSION_LATEST = 63
};

/* 4.4.4: general purpose bits */
enum {
    FLAG_ENCRYPTED = 1 << 0,
    FLAG_DESCRIPTOR = 1 << 3,
    FLAG_STRONG_ENCRYPTION = 1 << 6,
    FLAG_UTF8 = 1 << 11
};

/* 4.4.5 */
enum { METHOD_BZIP2 = 12, METHOD_AES = 99 };

/* 4.4.15: external attributes. Unix keeps st_mode in the upper half. */
enum {
    DOS_READ_ONLY = 0x01,
    DOS_DIRECTORY = 0x10,
    DOS_HAS_UNIX_MODE = 0x8000, /* 7-Zip's mark */
    UNIX_TYPE = 0170000,
    UNIX_FILE = 0100000,
    UNIX_DIRECTORY = 0040000,
    UNIX_SYMLINK = 0120000
};

/* 4.5 and 4.6: extra fields */
enum {
    EXTRA_HEADER_SIZE = 4,
    EXTRA_ZIP64 = 0x0001,
    EXTRA_NTFS = 0x000A,
    EXTRA_PKWARE_UNIX = 0x000D,
    EXTRA_PLEAT = 0x4C50,
    EXTRA_TIMESTAMP = 0x5455,
    EXTRA_OLD_UNIX = 0x5855,
    EXTRA_ATTRIBUTES = 0x6C78, /* libarchive's: the central attributes, in a local header */
    EXTRA_UNICODE_PATH = 0x7075,
    EXTRA_OWNER = 0x7875, /* Info-ZIP's "New Unix" field */
    EXTRA_AES = 0x9901
};

/* 4.6.9 */
enum { UNICODE_PATH_VERSION = 1 };

/* The fields that an EXTRA_ATTRIBUTES has, in this order after the byte of these bits. */
enum { ATTRIBUTES_MADE_BY = 1, ATTRIBUTES_INTERNAL = 2, ATTRIBUTES_EXTERNAL = 4 };

/* WinZip's "AES Encryption Information": version 2 leaves out the CRC. */
enum { AES_FIELD_SIZE = 7, AES_WITHOUT_CRC = 2 };

/* 4.4.1.4: a field of all ones means that the value is in a ZIP64 record. */
#define OVERFLOW_16 0xFFFFU
#define OVERFLOW_32 0xFFFFFFFFU

#endif

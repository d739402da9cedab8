/* lha's headers. The format has no standard; "header.doc" of LHa for UNIX describes most of it. */
#ifndef PLEAT_FORMATS_LHA_SPEC_H
#define PLEAT_FORMATS_LHA_SPEC_H

/* All levels share these fields. */
enum {
    LHA_METHOD_AT = 2,
    LHA_METHOD_SIZE = 5,
    LHA_PACKED_SIZE_AT = 7,
    LHA_SIZE_AT = 11,
    LHA_TIME_AT = 15,
    LHA_ATTRIBUTES_AT = 19,
    LHA_LEVEL_AT = 20,
    LHA_MIN_HEADER_SIZE = 22,
    LHA_LAST_LEVEL = 3
};

/* Levels 0 and 1 begin with the size and the sum of what follows those two bytes. */
enum { LHA_SUM_AT = 1, LHA_NAME_SIZE_AT = 21, LHA_NAME_AT = 22 };

/* Levels 2 and 3 have their names in extended headers. */
enum { LHA_CRC_AT = 21, LHA_HOST_AT = 23, LHA_LEVEL2_CHAIN_AT = 24 };
enum { LHA_LEVEL3_SIZE_AT = 24, LHA_LEVEL3_CHAIN_AT = 28 };

typedef enum lha_extension {
    LHA_HEADER_CRC = 0x00,
    LHA_NAME = 0x01,
    LHA_FOLDER = 0x02,
    LHA_COMMENT = 0x3F,
    LHA_ATTRIBUTES = 0x40,
    LHA_WINDOWS_TIMES = 0x41,
    LHA_LARGE_SIZES = 0x42,
    LHA_WIDE_NAME = 0x44,
    LHA_WIDE_FOLDER = 0x45,
    LHA_CODE_PAGE = 0x46,
    LHA_UNIX_MODE = 0x50,
    LHA_UNIX_OWNER = 0x51,
    LHA_GROUP_NAME = 0x52,
    LHA_USER_NAME = 0x53,
    LHA_UNIX_TIME = 0x54,
    LHA_AMIGA_COMMENT = 0x71,
    LHA_OS2_ATTRIBUTES = 0x7F,
    LHA_OS9_ATTRIBUTES = 0xCC,
    LHA_UNIX_ATTRIBUTES = 0xFF
} lha_extension;

typedef enum lha_host {
    LHA_HOST_UNKNOWN = 0,
    LHA_HOST_LHARK = ' ',
    LHA_HOST_OS9 = '9',
    LHA_HOST_AMIGA = 'A',
    LHA_HOST_OS9_68K = 'K',
    LHA_HOST_UNIX = 'U',
    LHA_HOST_MAC = 'm'
} lha_host;

enum { LHA_READ_ONLY = 0x01, LHA_USUAL_ATTRIBUTES = 0x20, LHA_SEPARATOR = 0xFF };

#endif

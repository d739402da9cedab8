/* A file in a RAR archive, in terms that fit both formats: RAR 4 (from RAR 1.5 on) and RAR 5. */
#ifndef PLEAT_FORMATS_RAR_MEMBER_H
#define PLEAT_FORMATS_RAR_MEMBER_H

#include "formats/entry.h"

enum {
    RAR_SALT_SIZE = 16,
    RAR3_SALT_SIZE = 8,
    RAR_CIPHER_BLOCK = 16,
    RAR_PASSWORD_CHECK_SIZE = 8,
    RAR_HASH_SIZE = 32 /* BLAKE2sp */
};

/* The version of RAR that brought a compression method, times ten. */
enum { RAR_VERSION_2 = 20, RAR_VERSION_3 = 29, RAR_VERSION_5 = 50, RAR_VERSION_7 = 70 };

typedef enum rar_cipher {
    RAR_CIPHER_NONE,
    RAR_CIPHER_RAR3, /* AES-128 */
    RAR_CIPHER_RAR5, /* AES-256 */
    RAR_CIPHER_OTHER /* the ciphers of RAR 1.5 and 2, or one that is newer than this reader */
} rar_cipher;

typedef struct rar_encryption {
    rar_cipher cipher;
    uint8_t salt[RAR_SALT_SIZE];
    uint8_t salt_size;
    /* The rest is RAR 5's. */
    uint8_t log2_iterations;
    uint8_t iv[RAR_CIPHER_BLOCK];
    uint8_t password_check[RAR_PASSWORD_CHECK_SIZE];
    bool has_password_check;
} rar_encryption;

typedef struct rar_sums {
    uint32_t crc32;
    uint8_t hash[RAR_HASH_SIZE];
    bool has_crc32;
    bool has_hash;
    bool are_keyed; /* passed through an HMAC, so that they give nothing away */
} rar_sums;

/* The piece of a member's packed data that one volume holds. */
typedef struct rar_extent {
    uint64_t offset; /* in all volumes, back to back */
    uint64_t size;
} rar_extent;

#define RAR_NO_ORIGIN SIZE_MAX /* of a copy whose original is no earlier member */

typedef struct rar_member {
    entry entry;
    metadata owner;
    const char *copy_of; /* the name of an earlier file that has the content; or NULL */
    size_t origin; /* the number of the member with the content: its own, unless it is a copy */
    rar_encryption encryption;
    rar_sums sums;
    size_t first_extent;
    size_t extent_count;
    uint64_t packed_size;
    unsigned version;
    unsigned log2_dictionary; /* RAR 5's */
    bool is_rar5;             /* the format of its header */
    bool is_stored;
    bool is_solid;        /* its decompression goes on from the state that the one before left */
    bool has_legacy_name; /* in an encoding that the archive does not declare */
    bool lacks_start;     /* in a part of a member: it goes on from the volume before */
    bool lacks_end;
} rar_member;

#endif

/* A RAR volume is a signature and then blocks, each a header that data may follow. */
#ifndef PLEAT_FORMATS_RAR_BLOCK_H
#define PLEAT_FORMATS_RAR_BLOCK_H

#include "formats/base/input.h"
#include "formats/rar/keys.h"

#define RAR4_SIGNATURE "Rar!\x1A\x07\0"
#define RAR5_SIGNATURE "Rar!\x1A\x07\x01\0"

enum { RAR4_SIGNATURE_SIZE = 7, RAR5_SIGNATURE_SIZE = 8 };

typedef enum rar_block_kind {
    RAR_BLOCK_OTHER,
    RAR_BLOCK_MAIN,
    RAR_BLOCK_FILE,
    RAR_BLOCK_END
} rar_block_kind;

/* What a RAR 4 header shows of RAR 3, which brought the end block. In order of weight. */
typedef enum rar3_sign {
    RAR3_SIGN_NONE,
    RAR3_SIGN_OPTIONAL, /* a field that RAR 2 does not write, but skips */
    RAR3_SIGN_REQUIRED  /* a method, a cipher or a kind of volume that came with RAR 3 */
} rar3_sign;

/* What the main header says. */
typedef struct rar_volume_facts {
    bool is_in_series;
    bool is_known_as_later; /* false for the first, and where an old RAR does not say */
    bool has_part_names;    /* "x.part2.rar" and not "x.r00" */
    bool has_number;
    uint64_t number; /* from 0 */
} rar_volume_facts;

typedef struct rar_block {
    rar_block_kind kind;
    rar3_sign sign;
    uint64_t data_size;
    rar_volume_facts volume; /* RAR_BLOCK_MAIN */
    rar_member member;       /* RAR_BLOCK_FILE */
    bool has_next_volume;    /* RAR_BLOCK_END */
} rar_block;

typedef struct rar_block_reader {
    source *from;
    uint64_t position;
    uint64_t end; /* of the volume */
    rar_keyring *keys;
    arena *pool;               /* for names */
    rar_encryption encryption; /* of the headers, once an earlier one has announced it */
    bool is_password_proven;
    buffer header;
} rar_block_reader;

/* Both leave the position at the block's data. */
bool rar4_read_block(rar_block_reader *reader, rar_block *block, failure *why);
bool rar5_read_block(rar_block_reader *reader, rar_block *block, failure *why);

/* What the readers of RAR 4 and RAR 5 share. */

/* Reads into `reader->header`, and decrypts. `size_of` tells the whole size from the first bytes,
 * of which there are at least RAR_MIN_HEADER, or gives 0 if they are nonsense. */
enum { RAR_MIN_HEADER = 7 };
bool rar_read_header(rar_block_reader *reader, size_t (*size_of)(span start), failure *why);
bool rar_fail_header(const rar_block_reader *reader, failure *why);
/* The attributes are a Unix mode, or else those of DOS. Set the entry's type first. */
void rar_describe_mode(entry *into, uint64_t attributes, bool is_unix);
bool rar_set_name(entry *into, span name, arena *pool, failure *why);

#endif

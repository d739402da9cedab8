/* Records, of which a .pleat file consists: see "Records" in docs/pleat-format.md. */
#ifndef PLEAT_FORMATS_PLEAT_RECORD_H
#define PLEAT_FORMATS_PLEAT_RECORD_H

#include "formats/base/input.h"
#include "formats/entry.h"
#include "formats/pleat/fields.h"

#define SOLID_SIGNATURE "\x89pleat\r\n"
#define RECORD_MAGIC "\xF1plR"

enum {
    SOLID_SIGNATURE_SIZE = 8,
    RECORD_MAGIC_SIZE = 4,
    ARCHIVE_ID_SIZE = 16,
    RECORD_HEADER_SIZE = 84,
    RECORD_BOUND_SIZE = 40, /* how much of the header the hash covers, and a seal binds */
    RECORD_SEALED = 1,      /* the flag of an encrypted payload */
    RECORD_BATCH = 8,       /* the most records that are hashed at once */
    RECORD_PLACE_SIZE = 3 * 8 + DIGEST_SIZE,
    END_RECORD_SIZE = RECORD_HEADER_SIZE + RECORD_PLACE_SIZE
};

typedef enum record_type {
    RECORD_HEAD = 1,
    RECORD_BLOCK = 2,
    RECORD_BLOCK_TABLE = 3,
    RECORD_COMMIT = 4,
    RECORD_END = 5,
    RECORD_PADDING = 6,
    RECORD_KEY_SLOTS = 7,
    RECORD_SIGNATURE = 8,
    RECORD_PARITY = 9
} record_type;

typedef struct archive_id {
    uint8_t bytes[ARCHIVE_ID_SIZE];
} archive_id;

typedef struct record_header {
    archive_id id;
    uint64_t number; /* by type: a block's number, a page's first row, a version and so on */
    uint64_t length; /* of the payload */
    uint64_t offset; /* at which the header was written */
    uint8_t hash[DIGEST_SIZE];
    uint8_t type; /* a record_type, or a type that an optional feature defines */
    uint8_t flags;
} record_header;

/* How one record refers to another. */
typedef struct record_place {
    uint64_t offset;
    uint64_t copy_offset; /* 0 where the record is stored once */
    uint64_t length;
    uint8_t hash[DIGEST_SIZE];
} record_place;

static inline bool archive_ids_match(const archive_id *a, const archive_id *b)
{
    return memcmp(a->bytes, b->bytes, ARCHIVE_ID_SIZE) == 0;
}

/* A header that lacks its hash and its offset. */
record_header record_header_of(const archive_id *id, record_type type, uint64_t number,
                               uint64_t length, bool is_sealed);
/* The header of an unsealed payload, with its hash. Only the offset is left to set. */
record_header record_describe(const archive_id *id, record_type type, uint64_t number,
                              span payload);
/* Hashes the payload together with the header's bound fields, which must be set already. */
void record_set_hash(record_header *header, span payload);
/* The same for up to RECORD_BATCH records, which is faster if they are of like length. */
void record_set_hashes(record_header *headers, const buffer *payloads, size_t count);
void record_put_bound_fields(uint8_t to[RECORD_BOUND_SIZE], const record_header *header);
void record_put_header(uint8_t to[RECORD_HEADER_SIZE], const record_header *header);
/* False unless the bytes have the magic and pass their CRC-32. */
bool record_parse_header(const uint8_t bytes[RECORD_HEADER_SIZE], record_header *header);

/* Reads the header at `position` of a file of `size` bytes. */
bool record_read_header(source *from, uint64_t size, uint64_t position, record_header *header,
                        failure *why);
/* Replaces the contents of `payload` with what follows the header at `position`, and checks it
 * against `expected`. The header in the file is not read, so damage to it costs nothing. */
bool record_read_payload(source *from, uint64_t size, uint64_t position,
                         const record_header *expected, buffer *payload, failure *why);
/* Checks the payload at `position` against `expected` in bounded memory, without keeping it. */
bool record_check_payload(source *from, uint64_t size, uint64_t position,
                          const record_header *expected, failure *why);
/* The BLAKE2b-256 of any run of the file's bytes. */
bool digest_of_range(source *from, uint64_t offset, uint64_t size, uint8_t digest[DIGEST_SIZE],
                     failure *why);

/* The place of a record, with both offsets left at zero. */
record_place record_place_of(const record_header *header);
record_place read_place(field_reader *from);
void write_place(field_writer *out, const record_place *place);

/* The end record of the version whose commit is at `named`: fills in its payload, and returns its
 * header, which lacks only the offset. */
record_header compose_end_record(const archive_id *id, uint64_t version, const record_place *named,
                                 uint8_t payload[RECORD_PLACE_SIZE]);
/* Reads the end record that ends at `end`, of whatever archive. `named` is its commit's place. */
bool read_end_record(source *from, uint64_t end, record_header *header, record_place *named,
                     failure *why);

#endif

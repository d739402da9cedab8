/* The geometry of one version's parity: see "Parity" in docs/pleat-format.md.
 *
 *     start        parity_start                    tail_start             end
 *       | body ...     | row 0 | row 1 | ... | row m-1 | commit, end record |
 *
 * The body and the tail are cut into shards of one disk sector. Shard i belongs to stripe i modulo
 * the number of stripes, and each row has one record for each stripe. So neighbours on the disk are
 * never in one stripe, and a burst of any length costs all stripes alike. A stripe survives the
 * loss of as many shards as it has rows, whether they are data or parity. */
#ifndef PLEAT_FORMATS_PARITY_GROUP_H
#define PLEAT_FORMATS_PARITY_GROUP_H

#include "formats/pleat/record.h"

enum {
    SHARD_SIZE = 4096,
    SHARD_CHECKSUM_SIZE = 4,
    MAX_STRIPE_SHARDS = 255, /* data and parity together */
    PARITY_DESCRIPTOR_SIZE = 4 * 8 + 1,
    AT_PARITY_SHARD = RECORD_HEADER_SIZE + PARITY_DESCRIPTOR_SIZE,
    AT_PARITY_CHECKSUMS = AT_PARITY_SHARD + SHARD_SIZE,
    MAX_PARITY_RECORD = AT_PARITY_CHECKSUMS + MAX_STRIPE_SHARDS * SHARD_CHECKSUM_SIZE
};

typedef struct parity_group {
    archive_id id;
    uint64_t start;
    uint64_t parity_start;
    uint64_t tail_size;
    uint64_t stripes;
    unsigned rows;
    /* These follow from the above. */
    unsigned columns; /* data shards in a stripe; those beyond the last shard are zeros */
    uint64_t body_shards;
    uint64_t shards;
    uint64_t tail_start;
    uint64_t end;
} parity_group;

/* Where a shard's bytes are. The rest of it is zeros. */
typedef struct shard_place {
    uint64_t offset; /* in the file */
    size_t skipped;  /* zeros in front */
    size_t size;
} shard_place;

/* The body and the tail must not be empty. `percent` is 1 to 100. */
parity_group parity_plan(const archive_id *id, uint64_t start, uint64_t parity_start,
                         uint64_t tail_size, unsigned percent);
/* Takes the group from one of its records, of which `bytes` has all. False if that is unsound,
 * malformed or out of place. */
bool parity_parse_record(span bytes, uint64_t position, parity_group *group);

shard_place parity_shard(const parity_group *group, uint64_t shard);
bool parity_row_has_checksums(const parity_group *group, unsigned row);
/* With its header. */
size_t parity_record_size(const parity_group *group, unsigned row);
uint64_t parity_record_offset(const parity_group *group, unsigned row, uint64_t stripe);

/* Writes a whole record. `checksums` are those of the stripe's columns. */
void parity_compose_record(uint8_t *to, const parity_group *group, unsigned row, uint64_t stripe,
                           const uint8_t *shard, const uint8_t *checksums);
/* Whether the bytes are a sound record of the group, for this row and stripe. */
bool parity_record_is_sound(const uint8_t *bytes, const parity_group *group, unsigned row,
                            uint64_t stripe);

#endif

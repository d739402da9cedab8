/* BLAKE2sp, RAR 5's other checksum: eight BLAKE2s leaves (RFC 7693) that take the input's blocks in
 * turn, and a root that hashes their digests. Neither nettle 3.8 nor libsodium has BLAKE2s. */
#ifndef PLEAT_FORMATS_RAR_BLAKE2SP_H
#define PLEAT_FORMATS_RAR_BLAKE2SP_H

#include "formats/base/wire.h"

enum { BLAKE2S_BLOCK = 64, BLAKE2S_WORDS = 8, BLAKE2S_SIZE = 32, BLAKE2SP_LEAVES = 8 };

typedef struct blake2s_node {
    uint32_t state[BLAKE2S_WORDS];
    uint64_t count; /* of bytes, with those in `block` */
    uint8_t block[BLAKE2S_BLOCK];
} blake2s_node;

typedef struct blake2sp {
    blake2s_node leaves[BLAKE2SP_LEAVES];
    uint64_t count;
} blake2sp;

void blake2sp_start(blake2sp *hash);
void blake2sp_update(blake2sp *hash, const uint8_t *data, size_t size);
void blake2sp_finish(blake2sp *hash, uint8_t digest[BLAKE2S_SIZE]);

#endif

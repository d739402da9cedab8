/* BLAKE2b without a key (RFC 7693), in scalar code, for processors on which that beats vector code.
 * Use it through digest.h. The tests hold it to libsodium. */
#ifndef PLEAT_FORMATS_BASE_BLAKE2B_H
#define PLEAT_FORMATS_BASE_BLAKE2B_H

#include <stddef.h>
#include <stdint.h>

enum { BLAKE2B_BLOCK = 128 };

typedef struct blake2b_state {
    uint64_t chain[8];
    uint64_t count; /* of the bytes that have been compressed */
    uint8_t pending[BLAKE2B_BLOCK];
    size_t pending_size;
} blake2b_state;

/* `digest_size` is 1 to 64, and the same in both calls. */
void blake2b_start(blake2b_state *state, size_t digest_size);
void blake2b_update(blake2b_state *state, const uint8_t *data, size_t size);
void blake2b_finish(blake2b_state *state, uint8_t *digest, size_t digest_size);

#endif

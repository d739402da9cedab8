#include "formats/rar/blake2sp.h"

#include "formats/base/buffer.h"

enum { ROUNDS = 10, TREE_DEPTH = 2 };

/* RFC 7693, 2.6 and 2.7 */
static const uint32_t initial[BLAKE2S_WORDS] = {0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A,
                                                0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19};
static const uint8_t sigma[ROUNDS][16] = {
    {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15},
    {14, 10, 4, 8, 9, 15, 13, 6, 1, 12, 0, 2, 11, 7, 5, 3},
    {11, 8, 12, 0, 5, 2, 15, 13, 10, 14, 3, 6, 7, 1, 9, 4},
    {7, 9, 3, 1, 13, 12, 11, 14, 2, 6, 5, 10, 4, 0, 15, 8},
    {9, 0, 5, 7, 2, 4, 10, 15, 14, 1, 11, 12, 6, 8, 3, 13},
    {2, 12, 6, 10, 0, 11, 8, 3, 4, 13, 7, 5, 15, 14, 1, 9},
    {12, 5, 1, 15, 14, 13, 4, 10, 0, 7, 6, 3, 9, 2, 8, 11},
    {13, 11, 7, 14, 12, 1, 3, 9, 5, 0, 15, 4, 8, 6, 2, 10},
    {6, 15, 14, 9, 11, 3, 0, 8, 12, 2, 13, 7, 1, 4, 10, 5},
    {10, 2, 8, 4, 7, 6, 1, 5, 15, 11, 9, 14, 3, 12, 13, 0},
};

static inline uint32_t rotate_right(uint32_t word, unsigned bits)
{
    return word >> bits | word << (32 - bits);
}

/* 3.1: the function G. Steps 0 to 3 work on the columns of `v`, and 4 to 7 on its diagonals. */
static inline void mix(uint32_t v[16], size_t step, uint32_t x, uint32_t y)
{
    const size_t a = step % 4;
    const size_t slant = step / 4;
    const size_t b = 4 + (a + slant) % 4;
    const size_t c = 8 + (a + 2 * slant) % 4;
    const size_t d = 12 + (a + 3 * slant) % 4;
    v[a] += v[b] + x;
    v[d] = rotate_right(v[d] ^ v[a], 16);
    v[c] += v[d];
    v[b] = rotate_right(v[b] ^ v[c], 12);
    v[a] += v[b] + y;
    v[d] = rotate_right(v[d] ^ v[a], 8);
    v[c] += v[d];
    v[b] = rotate_right(v[b] ^ v[c], 7);
}

static void compress(blake2s_node *node, bool is_last_block, bool is_last_node)
{
    uint32_t v[2 * BLAKE2S_WORDS];
    memcpy(v, node->state, sizeof node->state);
    memcpy(v + BLAKE2S_WORDS, initial, sizeof initial);
    v[12] ^= (uint32_t)node->count;
    v[13] ^= (uint32_t)(node->count >> 32);
    v[14] ^= is_last_block ? UINT32_MAX : 0;
    v[15] ^= is_last_node ? UINT32_MAX : 0;
    for (size_t round = 0; round < ROUNDS; round++) {
#pragma GCC unroll 8
        for (size_t step = 0; step < 8; step++)
            mix(v, step, get32(node->block + sizeof(uint32_t) * sigma[round][2 * step]),
                get32(node->block + sizeof(uint32_t) * sigma[round][2 * step + 1]));
    }
    for (size_t i = 0; i < BLAKE2S_WORDS; i++)
        node->state[i] ^= v[i] ^ v[i + BLAKE2S_WORDS];
}

/* The parameter block is that of the BLAKE2 paper, 2.8. */
static void start_node(blake2s_node *node, uint32_t offset, uint32_t depth)
{
    memcpy(node->state, initial, sizeof initial);
    node->state[0] ^= BLAKE2S_SIZE | BLAKE2SP_LEAVES << 16 | TREE_DEPTH << 24;
    node->state[2] ^= offset;
    node->state[3] ^= depth << 16 | BLAKE2S_SIZE << 24;
    node->count = 0;
}

/* The bytes, at least one, must not reach beyond the end of a block. */
static void add_to_node(blake2s_node *node, const uint8_t *data, size_t size)
{
    const size_t used = node->count % BLAKE2S_BLOCK;
    if (used == 0 && node->count > 0)
        compress(node, false, false);
    memcpy(node->block + used, data, size);
    node->count += size;
}

static void finish_node(blake2s_node *node, bool is_last_node, uint8_t digest[BLAKE2S_SIZE])
{
    const size_t used = node->count % BLAKE2S_BLOCK;
    if (used > 0 || node->count == 0)
        memset(node->block + used, 0, BLAKE2S_BLOCK - used);
    compress(node, true, is_last_node);
    for (size_t i = 0; i < BLAKE2S_WORDS; i++)
        digest = put32(digest, node->state[i]);
}

void blake2sp_start(blake2sp *hash)
{
    hash->count = 0;
    for (uint32_t i = 0; i < BLAKE2SP_LEAVES; i++)
        start_node(&hash->leaves[i], i, 0);
}

void blake2sp_update(blake2sp *hash, const uint8_t *data, size_t size)
{
    while (size > 0) {
        const size_t step = min_size(size, BLAKE2S_BLOCK - hash->count % BLAKE2S_BLOCK);
        add_to_node(&hash->leaves[hash->count / BLAKE2S_BLOCK % BLAKE2SP_LEAVES], data, step);
        hash->count += step;
        data += step;
        size -= step;
    }
}

void blake2sp_finish(blake2sp *hash, uint8_t digest[BLAKE2S_SIZE])
{
    blake2s_node root;
    start_node(&root, 0, 1);
    for (size_t i = 0; i < BLAKE2SP_LEAVES; i++) {
        finish_node(&hash->leaves[i], i == BLAKE2SP_LEAVES - 1, digest);
        add_to_node(&root, digest, BLAKE2S_SIZE);
    }
    finish_node(&root, true, digest);
}

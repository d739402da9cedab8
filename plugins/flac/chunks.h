/* Walks the chunks in the head of a RIFF or IFF file. Both begin with a name, a size and a form
 * type. Each chunk then has a name, a 32-bit size, a body, and a pad byte if that size is odd. */
#ifndef PLEAT_FLAC_CHUNKS_H
#define PLEAT_FLAC_CHUNKS_H

#include "plugins/common/bytes.h"
#include "plugins/flac/layout.h"

enum { NAME_SIZE = 4, CHUNK_HEADER_SIZE = 8, FORM_TYPE_AT = 8, FILE_HEADER_SIZE = 12 };

typedef struct chunk_walk {
    const uint8_t *head;
    size_t head_size;
    bool is_big_endian;
    uint64_t next; /* where the next chunk begins, perhaps beyond the head */
} chunk_walk;

typedef struct chunk {
    const uint8_t *name;
    const uint8_t *body;
    uint64_t position; /* of the body in the file */
    uint32_t size;     /* of the body, as declared */
    size_t visible;    /* how many bytes the head has from the body on */
} chunk;

static inline bool is_named(const uint8_t *name, const char *text)
{
    return memcmp(name, text, NAME_SIZE) == 0;
}

static inline unsigned field16(const chunk_walk *walk, const uint8_t *at)
{
    return walk->is_big_endian ? __builtin_bswap16(load_le16(at)) : load_le16(at);
}

static inline uint32_t field32(const chunk_walk *walk, const uint8_t *at)
{
    return walk->is_big_endian ? load_be32(at) : load_le32(at);
}

/* Whether a chunk has at least `size` bytes, and they are in the head. */
static inline bool chunk_shows(const chunk *found, size_t size)
{
    return found->size >= size && found->visible >= size;
}

/* Returns false if the next chunk's header is not in the head. */
static inline bool chunk_next(chunk_walk *walk, chunk *found)
{
    if (walk->next + CHUNK_HEADER_SIZE > walk->head_size)
        return false;
    found->name = walk->head + walk->next;
    found->body = found->name + CHUNK_HEADER_SIZE;
    found->position = walk->next + CHUNK_HEADER_SIZE;
    found->size = field32(walk, found->name + NAME_SIZE);
    found->visible = walk->head_size - (size_t)found->position;
    walk->next = found->position + found->size;
    /* Some writers leave the pad byte out. Then a name begins there, with a letter. */
    if (found->size % 2 != 0 && (walk->next >= walk->head_size || walk->head[walk->next] < 'A'))
        walk->next++;
    return true;
}

/* Where a body of samples ends. A writer that cannot seek back leaves its size at 0, or at the
 * highest value, which the file may well exceed. */
static inline uint64_t end_of_samples(uint64_t position, uint64_t size)
{
    const bool is_unknown = size == 0 || size == UINT32_MAX || size > UINT64_MAX - position;
    return is_unknown ? LAYOUT_END_OF_FILE : position + size;
}

#endif

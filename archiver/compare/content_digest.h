/* The digest by which a comparison knows a file's content.
 *
 * The plain kind is the BLAKE2b that archives record. To compute that of a sparse file would mean
 * hashing its holes, so there is a second kind, of only those blocks that are not all zeros, each
 * with its number. It is the same whether zeros are written out or lie in holes. */
#ifndef PLEAT_ARCHIVER_COMPARE_CONTENT_DIGEST_H
#define PLEAT_ARCHIVER_COMPARE_CONTENT_DIGEST_H

#include "formats/base/digest.h"
#include "formats/metadata.h"

typedef enum digest_kind { DIGEST_PLAIN, DIGEST_OF_DATA_BLOCKS } digest_kind;

enum { DIGEST_BLOCK = 4096 };

typedef struct content_digest {
    digest_state state;
    digest_kind kind;
    uint64_t block_number;
    uint8_t block[DIGEST_BLOCK];
} content_digest;

void content_digest_start(content_digest *self, digest_kind kind);
/* `position` must rise. Only DIGEST_OF_DATA_BLOCKS may skip bytes, which count as zeros. */
void content_digest_add(content_digest *self, uint64_t position, span bytes);
void content_digest_finish(content_digest *self, uint8_t digest[DIGEST_SIZE]);

#endif

/* A small general coder for the bytes of a file that are not its samples or pixels: headers, tags,
 * colour profiles, padding, or a whole video behind a photo. docs/bitstreams/metadata.md has the
 * format. It holds neither size, so the caller's payload must give both. */
#ifndef PLEAT_COMMON_METADATA_H
#define PLEAT_COMMON_METADATA_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Bytes of scratch memory for either direction and any size. It may be dirty, and must be aligned
 * to 8 bytes. Small input touches little of it. */
size_t metadata_workspace_size(void);

/* Returns false if the result does not fit. Up to 128 KiB never grow, and more grow by at most 4
 * bytes in 128 KiB. The bytes do not depend on `capacity`. */
bool metadata_encode(void *workspace, const uint8_t *raw, size_t raw_size, uint8_t *coded,
                     size_t capacity, size_t *coded_size);

/* Writes exactly raw_size bytes from exactly coded_size untrusted ones, or returns false. */
bool metadata_decode(void *workspace, const uint8_t *coded, size_t coded_size, uint8_t *raw,
                     size_t raw_size);

#endif

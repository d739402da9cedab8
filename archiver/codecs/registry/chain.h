/* A chain as a block codec: filters in turn, then a codec. A block starts with each part's ID and
 * options, as docs/format.md describes, and a stream codec makes a whole stream of it. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_CHAIN_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_CHAIN_H

#include "archiver/codecs/registry/installed.h"

/* The room that chain_encode() needs at `coded`, though the result is always less than raw_size. */
size_t chain_encoding_room(const chain_parts *chain, size_t raw_size);

/* The three calls below mirror the functions of a pleat_block_codec. */
size_t chain_workspace_size(const chain_parts *chain, const pleat_call *call, pleat_task task,
                            size_t raw_size);
pleat_status chain_encode(const chain_parts *chain, pleat_call *call, span raw, uint8_t *coded,
                          size_t *coded_size);
pleat_status chain_decode(const chain_parts *chain, pleat_call *call, span coded, uint8_t *raw,
                          size_t raw_size);

#endif

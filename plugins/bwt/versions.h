/* The versions of the bitstream. Each codes all of a payload that follows the version byte. */
#ifndef PLEAT_BWT_VERSIONS_H
#define PLEAT_BWT_VERSIONS_H

#include "pleat_codec.h"

/* In both, encode() fails only for lack of room, and leaves the message to the caller. */
extern const pleat_block_codec v1_block;
extern const pleat_block_codec v2_block;

#endif

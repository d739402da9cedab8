/* Version 2 of the bitstream: all of a payload that follows the version byte. */
#ifndef PLEAT_BWT_V2_BLOCK_H
#define PLEAT_BWT_V2_BLOCK_H

#include "pleat_codec.h"

/* Its encode() fails only for lack of room, and leaves the message to the caller. */
extern const pleat_block_codec v2_block;

#endif

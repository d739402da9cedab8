/* Version 1 of the bitstream: all of a payload that follows the version byte. */
#ifndef PLEAT_BWT_V1_BLOCK_H
#define PLEAT_BWT_V1_BLOCK_H

#include "pleat_codec.h"

/* Its encode() fails only for lack of room, and leaves the message to the caller. */
extern const pleat_block_codec v1_block;

#endif

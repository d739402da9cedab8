/* The unwrappers for the kinds of file that have deflate streams in them. */
#ifndef PLEAT_DEFLATE_UNWRAP_UNWRAPPERS_H
#define PLEAT_DEFLATE_UNWRAP_UNWRAPPERS_H

#include "pleat_codec.h"

extern const pleat_unwrapper *const deflate_unwrappers[];

#endif

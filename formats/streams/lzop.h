/* The files of lzop: a header, and then blocks that each carry their checksums. */
#ifndef PLEAT_FORMATS_STREAMS_LZOP_H
#define PLEAT_FORMATS_STREAMS_LZOP_H

#include "pleat_codec.h"

extern const pleat_stream_codec lzop_codec;

#endif

/* The files of lzop: a header, and then blocks that each carry their checksums. */
#ifndef PLEAT_FORMATS_STREAMS_LZOP_H
#define PLEAT_FORMATS_STREAMS_LZOP_H

#include "formats/streams/decoder.h"

extern const stream_decoder lzop_decoder;

#endif

/* The two ends of a pleat_io, and running one of liblzma's decoders between them. */
#ifndef PLEAT_XZ_PUMP_H
#define PLEAT_XZ_PUMP_H

#include "plugins/common/payload.h"

#include <lzma.h>

/* What becomes of the output that is not yet written when the data turns out to be corrupt. Bare
 * data keeps it, since its container has a checksum for each of the files in it. */
typedef enum tail_policy { KEEP_TAIL, DROP_TAIL } tail_policy;

pleat_status xz_explain(pleat_call *call, lzma_ret result);

/* Decodes to the decoder's end. Output is written in runs of XZ_STREAM_DECODER_MEMORY, so what
 * comes out before a fault does not depend on how the input arrived. `raw_size` is that of
 * data which may end in a marker all the same, or else PLEAT_SIZE_UNKNOWN. */
pleat_status xz_pump(pleat_call *call, lzma_stream *stream, payload *in, uint64_t raw_size,
                     tail_policy policy);

/* Writes in runs of that size too, so that whoever takes them needs no large buffer. */
pleat_status xz_write(pleat_io *io, const uint8_t *raw, size_t size);

/* Brings `size` bytes, at most 64 KiB, to hand. If the input ends sooner, it takes all of it and
 * fails, which tells the host that the input is truncated. */
pleat_status xz_require(pleat_call *call, payload *in, size_t size);

#endif

/* libarchive decodes PPMd, but only as part of an archive. So it is shown one: the payload,
 * wrapped in made-up headers. */
#ifndef PLEAT_PPMD_WRAPPER_H
#define PLEAT_PPMD_WRAPPER_H

#include "plugins/common/payload.h"

enum { METHOD_PPMD = 98 }; /* APPNOTE 4.4.5 */

/* The bytes before and behind the payload. Only 7z has any behind it. */
typedef struct wrapping {
    const uint8_t *head;
    size_t head_size;
    const uint8_t *tail;
    size_t tail_size;
} wrapping;

/* Brings the parameters that begin the payload to hand, and checks that its sizes are known. */
pleat_status ppmd_want_parameters(pleat_call *call, payload *in, size_t size);
pleat_status ppmd_check_model_size(pleat_call *call, uint64_t size);
/* The wrapping describes one entry, whose data is the rest of the payload. */
pleat_status ppmd_decode_wrapped(pleat_call *call, payload in, wrapping around);

pleat_status ppmd_decode_variant_h(pleat_call *call, pleat_io *io);
pleat_status ppmd_decode_variant_i(pleat_call *call, pleat_io *io);

#endif

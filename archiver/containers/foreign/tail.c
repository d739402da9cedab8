#include "archiver/containers/foreign/tail.h"

#include "formats/base/span_text.h"

#include <inttypes.h>

enum { TAPE_BLOCK = 512 };

bool pass_tail(input *in, bool (*may_follow)(span head), failure *flaw, failure *why)
{
    for (uint64_t others = 0; input_fill(in, TAPE_BLOCK, why);) {
        const span bytes = input_at_hand(in);
        const size_t zeros = others == 0 ? count_leading_zeros(bytes) : 0;
        if (bytes.size == 0 || (others == 0 && zeros == 0 && may_follow(bytes))) {
            if (others >= TAPE_BLOCK && flaw->kind == FAILURE_NONE)
                failure_set(flaw, FAILURE_DAMAGED,
                            "%" PRIu64
                            " bytes of other data follow the archive's end, and were not read",
                            others);
            return true;
        }
        others += zeros == 0 ? bytes.size : 0;
        input_consume(in, zeros == 0 ? bytes.size : zeros);
    }
    return false;
}

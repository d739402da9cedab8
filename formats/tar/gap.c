#include "formats/tar/gap.h"

#include "formats/base/span_text.h"
#include "formats/tar/header.h"

enum { MAX_ORPHAN_SIZE = 128 << 10 };

static bool is_zeros(span bytes)
{
    return bytes.size == 0 ||
           (bytes.data[0] == 0 && memcmp(bytes.data, bytes.data + 1, bytes.size - 1) == 0);
}

static bool peek_block(input *in, span *block, failure *why)
{
    if (!input_fill(in, TAR_BLOCK_SIZE, why))
        return false;
    *block = input_at_hand(in);
    block->size = min_size(block->size, TAR_BLOCK_SIZE);
    return true;
}

static bool has_header(span blocks)
{
    for (span block; take_span(&blocks, TAR_BLOCK_SIZE, &block);) {
        if (tar_is_header(block))
            return true;
    }
    return false;
}

/* Old writers end with one or two blocks of zeros, and leave in the rest of the record whatever
 * their buffer held, which may be headers of the record before. A header that was zeroed looks much
 * the same, but then the archive goes on beyond this record, or its end marker is still to come. */
static bool skip_filler(tar_gap *gap, input *in, uint64_t origin, failure *why)
{
    const uint64_t position = input_position(in) - origin;
    const size_t room = (TAR_RECORD_SIZE - position % TAR_RECORD_SIZE) % TAR_RECORD_SIZE;
    if (!input_fill(in, room + 1, why))
        return false;
    const span rest = input_at_hand(in);
    if (rest.size > room || rest.size - without_trailing(rest, 0).size >= TAR_MARKER_SIZE)
        return true;
    gap->is_filler = (rest.size == room && position > TAR_RECORD_SIZE) || !has_header(rest);
    if (gap->is_filler) {
        gap->others = rest.size;
        input_consume(in, rest.size);
    }
    return true;
}

static bool skip_zeros(tar_gap *gap, input *in, failure *why)
{
    for (span block; peek_block(in, &block, why);) {
        if (block.size == 0 || !is_zeros(block))
            return true;
        gap->zeros += block.size;
        input_consume(in, block.size);
    }
    return false;
}

static bool skip_others(tar_gap *gap, input *in, failure *why)
{
    for (span block; peek_block(in, &block, why);) {
        const uint64_t passed = gap->zeros + gap->others;
        gap->has_sequel = passed > 0 && tar_is_header(block);
        if (gap->has_sequel || block.size == 0)
            return true;
        if (passed > MAX_ORPHAN_SIZE)
            gap->orphan.size = 0;
        else if (passed > 0 && !buffer_append(&gap->orphan, block.data, block.size, why))
            return false;
        gap->others += block.size;
        input_consume(in, block.size);
    }
    return false;
}

bool tar_gap_skip(tar_gap *gap, input *in, uint64_t origin, failure *why)
{
    gap->orphan.size = 0;
    *gap = (tar_gap){.offset = input_position(in), .orphan = gap->orphan};
    return skip_zeros(gap, in, why) && (gap->zeros == 0 || skip_filler(gap, in, origin, why)) &&
           skip_others(gap, in, why);
}

bool tar_gap_is_end(const tar_gap *gap)
{
    if (gap->has_sequel)
        return gap->zeros >= TAR_MARKER_SIZE && gap->others == 0;
    return gap->zeros >= TAR_MARKER_SIZE || gap->others == 0 || gap->is_filler;
}

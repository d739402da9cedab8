/* The x64 filter: moves the 32-bit distances and displacements of x86-64 code to streams of their
 * own.
 *
 * Sequences of instructions repeat far more often than the addresses in them, and each address
 * breaks the context of what follows. Without them a codec finds longer matches, even between two
 * programs that were linked from the same objects. The targets of calls and of RIP-relative
 * operands are also made absolute, so that they repeat. Jumps stay relative, as most are short.
 *
 * The output is the remaining code, and then a stream for each operand_kind. It needs no header:
 * an instruction's length shows in the bytes before its operand, so the decoder walks the remaining
 * code just as the encoder walked the whole, and counts the operands. */
#include "plugins/common/bytes.h"
#include "plugins/filters/filters.h"
#include "plugins/filters/x64_instruction.h"

enum {
    /* Strings and tables are left whole: operands move only this near to a typical instruction. */
    CODE_REACH = 2048,
    MIN_SIZE_WITH_OPERAND = 1 + OPERAND_SIZE
};

typedef struct operand {
    uint32_t at; /* in the plain block */
    uint32_t value;
    operand_kind kind;
} operand;

typedef struct operand_list {
    operand *items;
    size_t count;
} operand_list;

static size_t workspace_size(size_t size)
{
    return (size / MIN_SIZE_WITH_OPERAND + 1) * sizeof(operand);
}

/* Lists the operands that move, without their values. `missing` is how many bytes of each are not
 * in `code`: 0 in a plain block, and OPERAND_SIZE in a filtered one. */
static ALWAYS_INLINE operand_list find_operands(const uint8_t *code, size_t size, size_t missing,
                                                operand *items)
{
    size_t count = 0;
    size_t code_end = 0;
    for (size_t at = 0; size - at >= MAX_INSTRUCTION_SIZE;) {
        const instruction next = measure_instruction(code + at - count * missing);
        code_end = next.is_typical ? at + CODE_REACH : code_end;
        items[count].at = (uint32_t)(at + next.operand_at);
        items[count].kind = next.operand;
        count += (next.operand != OPERAND_NONE) & (at < code_end);
        at += next.size;
    }
    return (operand_list){items, count};
}

/* Finds where each stream begins, in a block of this size. */
static void locate_streams(operand_list all, size_t size, size_t starts[OPERAND_KINDS])
{
    size_t counts[OPERAND_KINDS] = {0};
    for (size_t i = 0; i < all.count; i++)
        counts[all.items[i].kind]++;
    for (size_t kind = OPERAND_KINDS - 1; kind > OPERAND_NONE; kind--)
        starts[kind] = size -= counts[kind] * OPERAND_SIZE;
}

/* A distance of 0 stays 0, since an object file has that wherever the linker is to fill one in. It
 * trades places with the distance that would become 0. */
static uint32_t convert_operand(conversion way, const operand *which, uint32_t value)
{
    if (value == 0 || (which->kind != OPERAND_CALL && which->kind != OPERAND_RIP))
        return value;
    const uint32_t end = which->at + OPERAND_SIZE;
    const uint32_t target = convert_target(way, value, end);
    return target != 0 ? target : convert_target(way, 0, end);
}

static pleat_status too_large(pleat_call *call)
{
    return pleat_fail(call, PLEAT_UNSUPPORTED, "a block of 4 GiB or more is too large for x64");
}

static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    if (size != (uint32_t)size)
        return too_large(call);
    const operand_list all = find_operands(data, size, 0, call->workspace);
    for (size_t i = 0; i < all.count; i++) {
        operand *const next = &all.items[i];
        const size_t behind = next->at + OPERAND_SIZE;
        const size_t end = i + 1 < all.count ? next[1].at : size;
        next->value = convert_operand(TO_ABSOLUTE, next, load_le32(data + next->at));
        memmove(data + next->at - i * OPERAND_SIZE, data + behind, end - behind);
    }
    size_t streams[OPERAND_KINDS];
    locate_streams(all, size, streams);
    for (const operand *next = all.items; next < all.items + all.count; next++) {
        store_be32(data + streams[next->kind], next->value);
        streams[next->kind] += OPERAND_SIZE;
    }
    return PLEAT_OK;
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)cursor;
    if (size != (uint32_t)size)
        return too_large(call);
    const operand_list all = find_operands(data, size, OPERAND_SIZE, call->workspace);
    size_t streams[OPERAND_KINDS];
    locate_streams(all, size, streams);
    for (operand *next = all.items; next < all.items + all.count; next++) {
        next->value = load_be32(data + streams[next->kind]);
        streams[next->kind] += OPERAND_SIZE;
    }
    for (size_t i = all.count, end = size; i-- > 0; end = all.items[i].at) {
        const operand *const next = &all.items[i];
        const size_t behind = next->at + OPERAND_SIZE;
        memmove(data + behind, data + next->at - i * OPERAND_SIZE, end - behind);
        store_le32(data + next->at, convert_operand(TO_RELATIVE, next, next->value));
    }
    return PLEAT_OK;
}

const pleat_filter x64_filter = {
    .size = sizeof x64_filter,
    .id = FILTER_ID_X64,
    .name = "x64",
    .summary = "for x86-64 programs; packs smaller than x86",
    .encode = encode,
    .decode = decode,
    .workspace_size = workspace_size,
};

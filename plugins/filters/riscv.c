/* Undoes the RISC-V branch filter of xz and 7-Zip.
 *
 * The encoder gives a JAL that is a call an absolute target, highest bits first. An AUIPC and the
 * instruction that uses its register share one distance. Such a pair is packed: first an AUIPC to
 * x2, which real code does not have, whose immediate is the second instruction without its own;
 * then the absolute target, big-endian. Data that happened to look packed was made to look like a
 * plain pair instead, with no arithmetic, which keeps the filter reversible. */
#include "plugins/common/bytes.h"
#include "plugins/filters/filters.h"

#include <stdbool.h>

/* The RISC-V Instruction Set Manual, volume I, 2.2 and 2.3. */
enum { OPCODE = 0x7F, JAL = 0x6F, AUIPC = 0x17, FULL_LENGTH = 3 };
enum { RD_AT = 7, UPPER_IMMEDIATE_AT = 12, RS1_AT = 15, IMMEDIATE_AT = 20 };
enum { ZERO = 0, RETURN_ADDRESS = 1, STACK_POINTER = 2, OTHER_LINK = 5 };
enum { HALF_WORD = 2, WORD = 4, PAIR = 8 };

static const uint32_t upper_immediate = UINT32_MAX << UPPER_IMMEDIATE_AT;

static uint32_t register_at(uint32_t word, unsigned position)
{
    return word >> position & 0x1F;
}

static bool may_hold_address(uint32_t number)
{
    return number != ZERO && number != STACK_POINTER;
}

/* decode_jal(), restore_lookalike() and unpack_pair() return how many bytes they dealt with. */
static size_t decode_jal(uint8_t *at, uint32_t address)
{
    const uint32_t word = load_le32(at);
    const uint32_t link = register_at(word, RD_AT);
    if (link != RETURN_ADDRESS && link != OTHER_LINK)
        return HALF_WORD;
    const uint32_t target = (uint32_t)((at[1] >> 4) << 16 | at[2] << 8 | at[3]) << 1;
    const uint32_t distance = target - address;
    /* J-type keeps the bits in the order 20, 10 to 1, 11, 19 to 12. */
    store_le32(at, (distance >> 20 & 1) << 31 | (distance >> 1 & 0x3FF) << 21 |
                       (distance >> 11 & 1) << 20 | (distance & 0xFF000) |
                       (word & ~upper_immediate));
    return WORD;
}

static size_t restore_lookalike(uint8_t *at)
{
    const uint32_t first = load_le32(at);
    const uint32_t second = load_le32(at + WORD);
    if ((second & FULL_LENGTH) != FULL_LENGTH ||
        register_at(second, RS1_AT) != register_at(first, RD_AT))
        return WORD + HALF_WORD;
    store_le32(at, second << UPPER_IMMEDIATE_AT | STACK_POINTER << RD_AT | AUIPC);
    store_le32(at + WORD, (first & upper_immediate) | second >> IMMEDIATE_AT);
    return PAIR;
}

static size_t unpack_pair(uint8_t *at, uint32_t address)
{
    const uint32_t second = load_le32(at) >> UPPER_IMMEDIATE_AT;
    const uint32_t shared = register_at(second, RS1_AT);
    if (register_at(load_le32(at), RD_AT) != STACK_POINTER ||
        (second & FULL_LENGTH) != FULL_LENGTH || !may_hold_address(shared))
        return WORD;
    const uint32_t distance = load_be32(at + WORD) - address;
    /* The second instruction's 12 bits have a sign, so the upper ones are rounded. */
    const uint32_t upper = (distance + (1U << (UPPER_IMMEDIATE_AT - 1))) & upper_immediate;
    store_le32(at, upper | shared << RD_AT | AUIPC);
    store_le32(at + WORD, distance << IMMEDIATE_AT | second);
    return PAIR;
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call;
    size_t at = 0;
    while (at + PAIR <= size) {
        const uint32_t word = load_le32(data + at);
        const uint32_t address = (uint32_t)cursor->position + (uint32_t)at;
        if ((word & OPCODE) == JAL)
            at += decode_jal(data + at, address);
        else if ((word & OPCODE) != AUIPC)
            at += HALF_WORD;
        else if (may_hold_address(register_at(word, RD_AT)))
            at += restore_lookalike(data + at);
        else
            at += unpack_pair(data + at, address);
    }
    cursor->unfinished = (uint32_t)(size - at);
    return PLEAT_OK;
}

const pleat_filter riscv_filter = READ_ONLY_FILTER(0x0B, "riscv", "for RISC-V programs", decode);

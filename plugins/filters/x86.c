/* The x86 branch filter, known as BCJ.
 *
 * CALL and JMP hold their target as a distance, so calls to one function all look different. As
 * absolute addresses they repeat. The filter does not decode instructions. It takes any byte E8 or
 * E9 for an opcode if the four bytes behind it are a distance within 16 MiB, which shows as a top
 * byte of 00 or FF. The result is given such a top byte too, so the decoder picks the same places.
 *
 * One thing could still mislead the decoder. An opcode that was passed over, up to three bytes
 * earlier, has its top byte inside this operand. If converting changed that byte from or to 00 or
 * FF, the decoder would judge the earlier opcode differently. So the operand is converted only if
 * there is at most one such opcode and its top byte is neither, and in a way that keeps it so. */
#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"
#include "plugins/filters/filters.h"

#include <stdbool.h>

enum { CALL = 0xE8, JMP = 0xE9, INSTRUCTION_SIZE = 5, OVERLAP = 3 };
enum { OPTION_JUMPS };

/* Bit d - 1 of cursor->state[0] is set if the opcode d bytes before the next part was skipped. */
enum { STATE_PASSED_OVER };

static const uint64_t every_byte = 0x0101010101010101;

static bool is_near(uint8_t top_byte)
{
    return top_byte == 0x00 || top_byte == 0xFF;
}

/* The first opcode from `at` on, or else `end`. The two opcodes differ only in their lowest bit,
 * which `mask` has unless both are wanted. */
static ALWAYS_INLINE size_t find_opcode(const uint8_t *data, size_t at, size_t end, uint8_t mask)
{
    for (; at + sizeof(uint64_t) <= end; at += sizeof(uint64_t)) {
        const uint64_t others = (load_le64(data + at) & every_byte * mask) ^ every_byte * CALL;
        const uint64_t zeros = (others - every_byte) & ~others & every_byte << 7;
        if (zeros != 0)
            return at + (size_t)__builtin_ctzll(zeros) / 8;
    }
    while (at < end && (data[at] & mask) != CALL)
        at++;
    return at;
}

static unsigned moved_on(unsigned passed_over, size_t distance)
{
    return distance < OVERLAP ? passed_over << distance & ((1U << OVERLAP) - 1) : 0;
}

/* `address` is that of the next instruction. Returns whether the operand was converted. */
static ALWAYS_INLINE bool convert_operand(conversion way, uint8_t *operand, uint32_t address,
                                          unsigned passed_over)
{
    if (!is_near(operand[3]) || (passed_over & (passed_over - 1)) != 0)
        return false;
    uint32_t target = convert_target(way, load_le32(operand), address);
    if (passed_over != 0) {
        const unsigned shared = OVERLAP - 1 - (unsigned)__builtin_ctz(passed_over);
        if (is_near(operand[shared]))
            return false;
        /* A second round on the complement leaves the shared byte complemented. */
        if (is_near((uint8_t)(target >> 8 * shared)))
            target = convert_target(way, target ^ ((1U << 8 * (shared + 1)) - 1), address);
    }
    store_le32(operand, target);
    operand[3] = (target >> 24 & 1) != 0 ? 0xFF : 0x00;
    return true;
}

static ALWAYS_INLINE pleat_status convert(conversion way, const pleat_call *call,
                                          pleat_cursor *cursor, uint8_t *data, size_t size)
{
    const uint8_t mask = call->options[OPTION_JUMPS] ? (uint8_t) ~(CALL ^ JMP) : UINT8_MAX;
    const size_t end = size >= INSTRUCTION_SIZE ? size - INSTRUCTION_SIZE + 1 : 0;
    const uint32_t start = (uint32_t)cursor->position;
    unsigned passed_over = (unsigned)cursor->state[STATE_PASSED_OVER];
    size_t at = 0;
    while (at < end) {
        const size_t opcode = find_opcode(data, at, end, mask);
        passed_over = moved_on(passed_over, opcode - at);
        at = opcode;
        if (at == end)
            break;
        if (convert_operand(way, data + at + 1, start + (uint32_t)at + INSTRUCTION_SIZE,
                            passed_over)) {
            passed_over = 0;
            at += INSTRUCTION_SIZE;
        } else {
            passed_over = moved_on(passed_over, 1) | 1;
            at++;
        }
    }
    cursor->state[STATE_PASSED_OVER] = passed_over;
    cursor->unfinished = (uint32_t)(size - at);
    return PLEAT_OK;
}

static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    return convert(TO_ABSOLUTE, call, cursor, data, size);
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    return convert(TO_RELATIVE, call, cursor, data, size);
}

static const char *const no_or_yes[] = {"no", "yes", NULL};

static const pleat_option jumps = {
    .size = sizeof jumps,
    .name = "jumps",
    .help = "whether jumps are converted as well as calls, as in 7-Zip and xz",
    .max = 1,
    .default_value = 1,
    .choices = no_or_yes,
};

static const pleat_option *const options[] = {[OPTION_JUMPS] = &jumps, NULL};

const pleat_filter x86_filter = {
    .size = sizeof x86_filter,
    .id = FILTER_ID_X86,
    .name = "x86",
    .summary = "for x86 and x86-64 programs",
    .encode = encode,
    .decode = decode,
    .options = options,
    .is_resumable = 1,
};

/* Measures an x86-64 instruction, and finds its 32-bit distance or displacement if it has one.
 *
 * The opcode maps follow appendix A of Intel's Software Developer's Manual, volume 2. They are part
 * of the x64 filter's bitstream, and so never change. Where they are wrong about a rare
 * instruction, that costs a few bytes, since x86 code falls back into step by itself. A prefix
 * other than 66 and REX counts as an instruction of one byte. */
#ifndef PLEAT_FILTERS_X64_INSTRUCTION_H
#define PLEAT_FILTERS_X64_INSTRUCTION_H

#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"

/* What the four bytes of an operand mean. This is also the order of the filter's streams. */
typedef enum operand_kind {
    OPERAND_NONE,
    OPERAND_CALL,
    OPERAND_JUMP,
    OPERAND_RIP,      /* an address, as a distance from the instruction */
    OPERAND_ABSOLUTE, /* an address, with no base register */
    OPERAND_OFFSET,   /* a displacement from a base register */
    OPERAND_KINDS
} operand_kind;

/* The longest is 66, REX, an EVEX prefix, the opcode, ModRM, SIB, a displacement and a byte. */
enum { OPERAND_SIZE = 4, MAX_INSTRUCTION_SIZE = 14 };

typedef struct instruction {
    unsigned size;
    unsigned operand_at;
    operand_kind operand;
    bool is_typical; /* a 64-bit MOV, LEA or ADD and the like: common in code, and rare in data */
} instruction;

/* The form of an opcode: the size of its immediate in the low bits, and these flags. */
enum {
    IMMEDIATE_BITS = 0x0F,
    HAS_MODRM = 0x10,
    SHORTER_AFTER_66 = 0x20,
    LONGER_AFTER_REX_W = 0x40,
    IMMEDIATE_IF_TEST = 0x80, /* of the groups F6 and F7, only TEST has the immediate */
    IS_ESCAPE = 0x100,        /* the opcode is still to come */
    IS_TYPICAL = 0x200,       /* after REX.W */
    BRANCH_SHIFT = 10         /* the bits from here up are a branch's operand_kind */
};

/* The forms, named to fit the maps. B, W, Z and V are Intel's letters for the immediate's size. */
enum {
    NO = 0,
    IB = 1,
    IW = 2,
    IZ = 4 | SHORTER_AFTER_66,
    IV = IZ | LONGER_AFTER_REX_W,
    RM = HAS_MODRM,
    RB = RM | IB,
    RZ = RM | IZ,
    TB = RB | IMMEDIATE_IF_TEST,
    TZ = RZ | IMMEDIATE_IF_TEST,
    CA = OPERAND_SIZE | OPERAND_CALL << BRANCH_SHIFT,
    JU = OPERAND_SIZE | OPERAND_JUMP << BRANCH_SHIFT,
    YM = RM | IS_TYPICAL,
    YB = RB | IS_TYPICAL,
    EX = IS_ESCAPE
};

/* The opcodes of one byte, and those behind 0F. */
static const uint16_t opcode_forms[2][256] = {
    {
        RM, RM, RM, RM, IB, IZ, NO, NO, RM, RM, RM, RM, IB, IZ, NO, NO, /* 00 */
        RM, RM, RM, RM, IB, IZ, NO, NO, RM, RM, RM, RM, IB, IZ, NO, NO, /* 10 */
        RM, RM, RM, RM, IB, IZ, NO, NO, RM, RM, RM, RM, IB, IZ, NO, NO, /* 20 */
        RM, RM, RM, RM, IB, IZ, NO, NO, RM, RM, RM, RM, IB, IZ, NO, NO, /* 30 */
        NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, /* 40 */
        NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, /* 50 */
        NO, NO, EX, RM, NO, NO, NO, NO, IZ, RZ, IB, RB, NO, NO, NO, NO, /* 60 */
        IB, IB, IB, IB, IB, IB, IB, IB, IB, IB, IB, IB, IB, IB, IB, IB, /* 70 */
        RB, RZ, RB, YB, RM, RM, RM, RM, RM, YM, RM, YM, RM, YM, RM, RM, /* 80 */
        NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, NO, /* 90 */
        NO, NO, NO, NO, NO, NO, NO, NO, IB, IZ, NO, NO, NO, NO, NO, NO, /* A0 */
        IB, IB, IB, IB, IB, IB, IB, IB, IV, IV, IV, IV, IV, IV, IV, IV, /* B0 */
        RB, RB, IW, NO, EX, EX, RB, RZ, NO, NO, IW, NO, NO, IB, NO, NO, /* C0 */
        RM, RM, RM, RM, NO, NO, NO, NO, RM, RM, RM, RM, RM, RM, RM, RM, /* D0 */
        IB, IB, IB, IB, IB, IB, IB, IB, CA, JU, NO, IB, NO, NO, NO, NO, /* E0 */
        NO, NO, NO, NO, NO, NO, TB, TZ, NO, NO, NO, NO, NO, NO, RM, RM, /* F0 */
    },
    {
        RM, RM, RM, RM, NO, NO, NO, NO, NO, NO, NO, NO, NO, RM, NO, NO, /* 00 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* 10 */
        RM, RM, RM, RM, NO, NO, NO, NO, RM, RM, RM, RM, RM, RM, RM, RM, /* 20 */
        NO, NO, NO, NO, NO, NO, NO, NO, EX, NO, EX, NO, NO, NO, NO, NO, /* 30 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* 40 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* 50 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* 60 */
        RB, RB, RB, RB, RM, RM, RM, NO, RM, RM, RM, RM, RM, RM, RM, RM, /* 70 */
        JU, JU, JU, JU, JU, JU, JU, JU, JU, JU, JU, JU, JU, JU, JU, JU, /* 80 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* 90 */
        NO, NO, NO, RM, RB, RM, NO, NO, NO, NO, NO, RM, RB, RM, RM, RM, /* A0 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RB, RM, RM, RM, RM, RM, /* B0 */
        RM, RM, RB, RM, RB, RB, RB, RM, NO, NO, NO, NO, NO, NO, NO, NO, /* C0 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* D0 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* E0 */
        RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, RM, /* F0 */
    },
};

enum { PREFIX_66 = 0x66, PREFIX_REX = 0x40, REX_W = 0x08, ESCAPE_0F = 0x0F };
enum { ESCAPE_0F38 = 0x38, ESCAPE_0F3A = 0x3A, PREFIX_VEX2 = 0xC5, PREFIX_EVEX = 0x62 };

/* Moves `at` from behind an escape byte to behind the opcode, and returns the opcode's form. */
static inline unsigned follow_escape(const uint8_t *code, unsigned *at)
{
    enum { MAP_0F = 1, MAP_0F38 = 2, MAP_BITS = 3 };
    const uint8_t escape = code[*at - 1];
    if (escape == ESCAPE_0F38 || escape == ESCAPE_0F3A) {
        *at += 1;
        return escape == ESCAPE_0F38 ? RM : RB;
    }
    const unsigned map = escape == PREFIX_VEX2 ? MAP_0F : code[*at] & MAP_BITS;
    *at += escape == PREFIX_VEX2 ? 2 : escape == PREFIX_EVEX ? 4 : 3;
    if (map != MAP_0F)
        return map == MAP_0F38 ? RM : RB;
    return opcode_forms[1][code[*at - 1]] & RB;
}

/* Gives the exact form of an instruction that its first opcode byte does not settle. */
static inline unsigned settle_form(unsigned form, const uint8_t *code, unsigned *at, bool has_66,
                                   bool has_rex_w)
{
    enum { MODRM_REG_ABOVE_1 = 0x30 };
    if (form & IS_ESCAPE)
        return follow_escape(code, at);
    if ((form & IMMEDIATE_IF_TEST) && (code[*at] & MODRM_REG_ABOVE_1))
        return RM;
    if ((form & LONGER_AFTER_REX_W) && has_rex_w)
        return sizeof(uint64_t);
    return (form & SHORTER_AFTER_66) && has_66 ? (form & HAS_MODRM) | IW : form;
}

/* Reads at most MAX_INSTRUCTION_SIZE bytes. The result depends only on those before the operand, so
 * it is the same for code whose operands have been taken out. The common forms come in no order
 * that a processor could predict, so they are told apart by arithmetic and not by branches. */
static ALWAYS_INLINE instruction measure_instruction(const uint8_t *code)
{
    uint64_t bytes = load_le64(code);
    const unsigned has_66 = (uint8_t)bytes == PREFIX_66;
    if (UNLIKELY(has_66))
        bytes = load_le64(code + 1);
    const unsigned has_rex = (bytes & 0xF0) == PREFIX_REX;
    const unsigned has_rex_w = (bytes & 0xF8) == (PREFIX_REX | REX_W);
    bytes >>= 8 * has_rex;
    const unsigned has_0f = (uint8_t)bytes == ESCAPE_0F;
    bytes >>= 8 * has_0f;
    unsigned at = has_66 + has_rex + has_0f + 1;
    unsigned form = opcode_forms[has_0f][(uint8_t)bytes];
    bytes >>= 8;
    if (UNLIKELY(form & (IS_ESCAPE | IMMEDIATE_IF_TEST | has_66 * SHORTER_AFTER_66 |
                         has_rex_w * LONGER_AFTER_REX_W))) {
        form = settle_form(form, code, &at, has_66, has_rex_w);
        bytes = load_le16(code + at);
    }

    const unsigned has_modrm = (form & HAS_MODRM) != 0;
    const unsigned mod = bytes >> 6 & 3;
    const unsigned has_sib = (mod != 3) & ((bytes & 7) == 4);
    const unsigned has_no_base = (mod == 0) & ((bytes >> 8 * has_sib & 7) == 5);
    const unsigned address =
        has_no_base * (OPERAND_RIP + has_sib) + (mod == 2 ? OPERAND_OFFSET : 0U);
    const unsigned displacement = (has_no_base | (mod == 2)) * OPERAND_SIZE + (unsigned)(mod == 1);
    at += (1 + has_sib) & -has_modrm;
    return (instruction){.size = at + (displacement & -has_modrm) + (form & IMMEDIATE_BITS),
                         .operand_at = at,
                         .operand = (address & -has_modrm) | form >> BRANCH_SHIFT,
                         .is_typical = has_rex_w & ((form & IS_TYPICAL) != 0)};
}

#endif

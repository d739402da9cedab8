/* The filters that only other programs' 7z files have, and that pleat therefore only undoes. All
 * but the two that swap bytes are branch filters: see x86.c for the idea. */
#include "plugins/common/bytes.h"
#include "plugins/filters/filters.h"

enum { WORD = 4, HALF_WORD = 2 };

static uint32_t address_of(const pleat_cursor *cursor, size_t offset)
{
    return (uint32_t)cursor->position + (uint32_t)offset;
}

/* Takes `amount` off the number that lies under the mask. */
static uint32_t subtract_within(uint32_t word, uint32_t mask, uint32_t amount)
{
    return (word & ~mask) | ((word - amount) & mask);
}

static pleat_status leave_unfinished(pleat_cursor *cursor, size_t count)
{
    cursor->unfinished = (uint32_t)count;
    return PLEAT_OK;
}

/* BL has 24 bits of distance in words, counted from two instructions ahead. */
static pleat_status decode_arm(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    enum { BL = 0xEB, DISTANCE = 0xFFFFFF };
    (void)call;
    for (size_t at = 0; at + WORD <= size; at += WORD) {
        if (data[at + 3] == BL)
            store_le32(data + at, subtract_within(load_le32(data + at), DISTANCE,
                                                  address_of(cursor, at) / WORD + 2));
    }
    return leave_unfinished(cursor, size % WORD);
}

/* Thumb's BL is two half words, each with 11 bits of a distance in half words. */
static pleat_status decode_armt(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    enum { FIRST = 0xF000, SECOND = 0xF800, BITS = 11, PART = (1 << BITS) - 1 };
    (void)call;
    size_t at = 0;
    for (; at + WORD <= size; at += HALF_WORD) {
        const uint32_t high = load_le16(data + at) ^ (uint32_t)FIRST;
        const uint32_t low = load_le16(data + at + HALF_WORD) ^ (uint32_t)SECOND;
        if (high > PART || low > PART)
            continue;
        const uint32_t distance = (high << BITS | low) - address_of(cursor, at + WORD) / HALF_WORD;
        store_le16(data + at, (uint16_t)(FIRST | (distance >> BITS & PART)));
        at += HALF_WORD;
        store_le16(data + at, (uint16_t)(SECOND | (distance & PART)));
    }
    return leave_unfinished(cursor, size - at);
}

/* PowerPC's bl has a distance in bytes, whose two lowest bits are flags. */
static pleat_status decode_ppc(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    enum { BL = 0x48000001, DISTANCE = 0x03FFFFFC };
    (void)call;
    for (size_t at = 0; at + WORD <= size; at += WORD) {
        const uint32_t word = load_be32(data + at);
        if ((word & ~(uint32_t)DISTANCE) == BL)
            store_be32(data + at, subtract_within(word, DISTANCE, address_of(cursor, at)));
    }
    return leave_unfinished(cursor, size % WORD);
}

/* CALL has 30 bits of distance in words. Only those that fit 23 bits with a sign are converted. */
static pleat_status decode_sparc(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    enum { FORWARD = 0x40000000, BACKWARD = 0x7FC00000, SIGN = 1 << 22, BELOW_SIGN = SIGN - 1 };
    (void)call;
    for (size_t at = 0; at + WORD <= size; at += WORD) {
        const uint32_t word = load_be32(data + at);
        const uint32_t top = word & ~(uint32_t)BELOW_SIGN;
        if (top != FORWARD && top != BACKWARD)
            continue;
        const uint32_t distance = word - address_of(cursor, at) / WORD;
        store_be32(data + at,
                   ((distance & SIGN) != 0 ? BACKWARD : FORWARD) | (distance & BELOW_SIGN));
    }
    return leave_unfinished(cursor, size % WORD);
}

/* An Itanium br.call has 20 bits of distance in bundles, and its sign apart from them. */
static void decode_ia64_slot(uint8_t *bundle, unsigned slot, uint32_t bundle_number)
{
    enum { TEMPLATE_BITS = 5, SLOT_BITS = 41, SLOT_BYTES = 6 };
    enum { TYPE_AT = 9, DISTANCE_AT = 13, DISTANCE_BITS = 20, SIGN_AT = 36, OPCODE_AT = 37 };
    enum { CALL = 5, DISTANCE = (1 << DISTANCE_BITS) - 1 };
    const unsigned first_bit = TEMPLATE_BITS + SLOT_BITS * slot;
    uint8_t bytes[sizeof(uint64_t)] = {0};
    memcpy(bytes, bundle + first_bit / 8, SLOT_BYTES);
    const uint64_t instruction = load_le64(bytes) >> first_bit % 8;
    if ((instruction >> OPCODE_AT & 0xF) != CALL || (instruction >> TYPE_AT & 7) != 0)
        return;
    const uint64_t target = (instruction >> DISTANCE_AT & DISTANCE) | (instruction >> SIGN_AT & 1)
                                                                          << DISTANCE_BITS;
    const uint64_t changed = target ^ (target - bundle_number);
    const uint64_t flips = (changed & DISTANCE) << DISTANCE_AT | (changed >> DISTANCE_BITS & 1)
                                                                     << SIGN_AT;
    store_le64(bytes, load_le64(bytes) ^ flips << first_bit % 8);
    memcpy(bundle + first_bit / 8, bytes, SLOT_BYTES);
}

static pleat_status decode_ia64(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    enum { BUNDLE = 16, SLOTS = 3 };
    /* For each pair of templates, how many of a bundle's last slots are for branches. */
    static const uint8_t branch_slots[16] = {[8] = 1, [9] = 2, [11] = 3, [12] = 1, [14] = 1};
    (void)call;
    for (size_t at = 0; at + BUNDLE <= size; at += BUNDLE) {
        for (unsigned slot = SLOTS - branch_slots[data[at] >> 1 & 0xFU]; slot < SLOTS; slot++)
            decode_ia64_slot(data + at, slot, address_of(cursor, at) / BUNDLE);
    }
    return leave_unfinished(cursor, size % BUNDLE);
}

static pleat_status swap2(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call;
    for (size_t at = 0; at + HALF_WORD <= size; at += HALF_WORD)
        store_le16(data + at, (uint16_t)(data[at] << 8 | data[at + 1]));
    return leave_unfinished(cursor, size % HALF_WORD);
}

static pleat_status swap4(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call;
    for (size_t at = 0; at + WORD <= size; at += WORD)
        store_le32(data + at, load_be32(data + at));
    return leave_unfinished(cursor, size % WORD);
}

const pleat_filter ppc_filter = READ_ONLY_FILTER(0x05, "ppc", "for PowerPC programs", decode_ppc);
const pleat_filter ia64_filter =
    READ_ONLY_FILTER(0x06, "ia64", "for Itanium programs", decode_ia64);
const pleat_filter arm_filter = READ_ONLY_FILTER(0x07, "arm", "for ARM programs", decode_arm);
const pleat_filter armt_filter =
    READ_ONLY_FILTER(0x08, "armt", "for ARM Thumb programs", decode_armt);
const pleat_filter sparc_filter =
    READ_ONLY_FILTER(0x09, "sparc", "for SPARC programs", decode_sparc);
const pleat_filter swap2_filter =
    READ_ONLY_FILTER(0x020302, "swap2", "reverses every two bytes", swap2);
const pleat_filter swap4_filter =
    READ_ONLY_FILTER(0x020304, "swap4", "reverses every four bytes", swap4);

/* The coded name begins with the high byte that most of its characters share. Then each byte of
 * flags is followed by the operands of the four steps that it describes, in two bits each. */
#include "formats/rar/wide_name.h"

#include "formats/base/field_reader.h"
#include "formats/base/utf8.h"

typedef enum name_step { STEP_LOW_BYTE, STEP_SHARED_HIGH, STEP_BOTH_BYTES, STEP_RUN } name_step;

enum { RUN_IS_SHIFTED = 0x80, MIN_RUN = 2 };

typedef struct wide_name {
    span legacy;
    field_reader coded;
    uint8_t shared_high;
    buffer units; /* UTF-16LE */
} wide_name;

static bool add_unit(wide_name *name, uint8_t low, uint8_t high, failure *why)
{
    return buffer_append(&name->units, (const uint8_t[]){low, high}, 2, why);
}

/* A run repeats the legacy name's bytes at the same places, perhaps with a constant added. */
static bool add_run(wide_name *name, uint8_t operand, failure *why)
{
    const uint8_t high = operand & RUN_IS_SHIFTED ? name->shared_high : 0;
    const uint8_t shift = operand & RUN_IS_SHIFTED ? read_u8(&name->coded) : 0;
    bool ok = true;
    for (int left = (operand & ~RUN_IS_SHIFTED) + MIN_RUN;
         ok && left > 0 && name->units.size / 2 < name->legacy.size; left--)
        ok = add_unit(name, (uint8_t)(name->legacy.data[name->units.size / 2] + shift), high, why);
    return ok;
}

static bool run_step(wide_name *name, name_step step, failure *why)
{
    const uint8_t first = read_u8(&name->coded);
    const uint8_t high = step == STEP_BOTH_BYTES    ? read_u8(&name->coded)
                         : step == STEP_SHARED_HIGH ? name->shared_high
                                                    : 0;
    return step == STEP_RUN ? add_run(name, first, why) : add_unit(name, first, high, why);
}

bool rar_decode_wide_name(span field, size_t legacy_size, buffer *utf8, failure *why)
{
    wide_name name = {.legacy = {field.data, legacy_size}, .coded = fields_of(field)};
    read_bytes(&name.coded, legacy_size + 1);
    name.shared_high = read_u8(&name.coded);
    bool ok = buffer_reserve(&name.units, 2, why);
    while (ok && name.coded.rest.size > 0) {
        const uint8_t flags = read_u8(&name.coded);
        for (int shift = 6; ok && shift >= 0 && name.coded.rest.size > 0; shift -= 2)
            ok = run_step(&name, (name_step)(flags >> shift & 3), why);
    }
    ok =
        ok &&
        (!name.coded.is_broken || fail(why, FAILURE_DAMAGED, "a Unicode name ends too early")) &&
        text_recode("UTF-16LE", "UTF-8", (const char *)name.units.data, name.units.size, utf8, why);
    if (ok && utf8->size > 0)
        utf8->size = strnlen((const char *)utf8->data, utf8->size);
    buffer_free(&name.units);
    return ok;
}

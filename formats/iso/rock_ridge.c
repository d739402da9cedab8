#include "formats/iso/rock_ridge.h"

#include "formats/entry.h"

#include <sys/sysmacros.h>

/* Positions count from the end of an entry's header. A number takes 8 bytes, for both orders. */
enum { NUMBER_SIZE = 8, FLAGS_SIZE = 1 };
/* 4.1.1: PX */
enum { MODE_AT = 0, USER_AT = 16, GROUP_AT = 24, PX_SIZE = 32 };
/* 4.1.3.1: a component of a link's target. NM has the same flags (4.1.4). */
enum { COMPONENT_HEADER_SIZE = 2, CONTINUES = 1, IS_CURRENT = 2, IS_PARENT = 4, IS_ROOT = 8 };
/* 4.1.6: TF */
enum { HAS_CREATION = 1, HAS_MODIFICATION = 2, HAS_LONG_DATES = 0x80 };
/* ZF, from libisofs' "Description of the zisofs Format" and that of zisofs2 */
enum { ZF_DECODED_SIZE_AT = 4, ZF_SIZE = 12 };

static bool read_attributes(rock_ridge *into, span data, failure *why)
{
    (void)why;
    into->mode = get32(data.data + MODE_AT);
    into->user_id = get32(data.data + USER_AT);
    into->group_id = get32(data.data + GROUP_AT);
    return true;
}

/* 4.1.2 asks for the two halves of a dev_t. mkisofs writes the major and the minor number. */
static bool read_device(rock_ridge *into, span data, failure *why)
{
    (void)why;
    const uint32_t high = get32(data.data);
    const uint32_t low = get32(data.data + NUMBER_SIZE);
    into->device_major = high != 0 ? high : major(low);
    into->device_minor = high != 0 ? low : minor(low);
    return true;
}

static bool append_part(buffer *text, uint8_t flags, span part, failure *why)
{
    if (flags & (IS_CURRENT | IS_PARENT))
        part = span_of_text(flags & IS_CURRENT ? "." : "..");
    return text->size + part.size <= MAX_NAME_LENGTH
               ? buffer_append_text(text, (const char *)part.data, part.size, why)
               : fail(why, FAILURE_DAMAGED, "damaged or hostile: a name is too long");
}

static bool read_name(rock_ridge *into, span data, failure *why)
{
    const span part = {data.data + FLAGS_SIZE, data.size - FLAGS_SIZE};
    return append_part(&into->name, data.data[0], part, why);
}

/* A target may take several entries, which can part between two components or inside one. */
static bool read_link(rock_ridge *into, span data, failure *why)
{
    into->is_link = true;
    span rest = {data.data + FLAGS_SIZE, data.size - FLAGS_SIZE};
    for (span header, part; take_span(&rest, COMPONENT_HEADER_SIZE, &header);) {
        const uint8_t flags = header.data[0];
        if (!take_span(&rest, header.data[1], &part))
            return susp_fail_entry(why);
        if (!buffer_append_text(&into->target, "/", into->needs_slash, why) ||
            !append_part(&into->target, flags, flags & IS_ROOT ? span_of_text("/") : part, why))
            return false;
        into->needs_slash = !(flags & (CONTINUES | IS_ROOT));
    }
    return true;
}

static bool read_times(rock_ridge *into, span data, failure *why)
{
    (void)why;
    const uint8_t flags = data.data[0];
    const size_t size = flags & HAS_LONG_DATES ? ISO_LONG_DATE_SIZE : ISO_SHORT_DATE_SIZE;
    const size_t at = FLAGS_SIZE + (flags & HAS_CREATION ? size : 0);
    if ((flags & HAS_MODIFICATION) && at + size <= data.size)
        into->modified = (flags & HAS_LONG_DATES ? iso_long_date : iso_short_date)(data.data + at);
    return true;
}

/* 4.1.5.1: CL */
static bool read_child_link(rock_ridge *into, span data, failure *why)
{
    into->moved_to = get32(data.data);
    return into->moved_to != 0 || susp_fail_entry(why);
}

/* 4.1.5.3: RE */
static bool read_relocation(rock_ridge *into, span data, failure *why)
{
    (void)data, (void)why;
    into->was_moved = true;
    return true;
}

/* 4.1.7: SF, which gives the high half of the size first */
static bool read_sparse(rock_ridge *into, span data, failure *why)
{
    (void)why;
    into->encoding = ISO_SPARSE;
    into->decoded_size = (uint64_t)get32(data.data) << 32 | get32(data.data + NUMBER_SIZE);
    return true;
}

/* "pz" is zisofs. zisofs2 has a size of 64 bits, and calls zlib "PZ". */
static bool read_compression(rock_ridge *into, span data, failure *why)
{
    (void)why;
    const bool is_first_version = span_has_at(data, 0, "pz");
    const uint8_t *size = data.data + ZF_DECODED_SIZE_AT;
    into->encoding = is_first_version || span_has_at(data, 0, "PZ") ? ISO_ZISOFS : ISO_ZISOFS_OTHER;
    into->decoded_size = is_first_version ? get32(size) : get64(size);
    return true;
}

static bool read_entry(rock_ridge *into, susp_entry given, failure *why)
{
    static const struct {
        const char *signature;
        size_t least_size;
        bool (*read)(rock_ridge *into, span data, failure *why);
    } kinds[] = {
        {"PX", PX_SIZE, read_attributes},     {"NM", FLAGS_SIZE, read_name},
        {"TF", FLAGS_SIZE, read_times},       {"SL", FLAGS_SIZE, read_link},
        {"PN", 2 * NUMBER_SIZE, read_device}, {"CL", NUMBER_SIZE, read_child_link},
        {"RE", 0, read_relocation},           {"SF", 2 * NUMBER_SIZE, read_sparse},
        {"ZF", ZF_SIZE, read_compression},    {"Z2", ZF_SIZE, read_compression},
    };
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!span_is(given.signature, kinds[i].signature))
            continue;
        into->is_present = true;
        return given.data.size >= kinds[i].least_size ? kinds[i].read(into, given.data, why)
                                                      : susp_fail_entry(why);
    }
    return true;
}

bool rock_ridge_read(rock_ridge *into, susp_reader *entries, const iso_record *record, failure *why)
{
    into->name.size = into->target.size = 0;
    *into = (rock_ridge){.name = into->name, .target = into->target};
    susp_begin_record(entries, record);
    for (susp_entry next; susp_next(entries, &next, why);) {
        if (next.signature.size == 0)
            return into->decoded_size <= INT64_MAX || susp_fail_entry(why);
        if (!read_entry(into, next, why))
            return false;
    }
    return false;
}

void rock_ridge_free(rock_ridge *fields)
{
    buffer_free(&fields->name);
    buffer_free(&fields->target);
}

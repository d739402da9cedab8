#include "formats/udf/walk.h"

#include "formats/base/memory_io.h"
#include "formats/udf/descriptor.h"

/* ECMA-167, 4/14.4: a file identifier */
enum { TRAITS_AT = 18, NAME_SIZE_AT = 19, ADDRESS_AT = 20, OWN_SIZE_AT = 36, IDENTIFIER_SIZE = 38 };
enum { IS_DELETED = 4, IS_PARENT = 8 };
/* 4/14.16.1: a component of a symbolic link's target */
enum { COMPONENT_SIZE = 4, COMPONENT_PARENT = 3, COMPONENT_CURRENT, COMPONENT_NAME };
/* OSTA's UDF, 2.1.1: a name's first byte is the number of bits in each character. */
enum { WIDE_NAME = 16, MAX_LISTINGS = 256 << 20 };

typedef struct walk_level {
    size_t start; /* in the listings */
    size_t position;
    size_t name_length; /* of the folder's own path */
    udf_address at;
} walk_level;

static bool append_content(const udf_walk *walk, buffer *to, uint64_t limit, failure *why)
{
    const disc_extents *extents = &walk->file.extents;
    buffer_sink gather = buffer_sink_to(to);
    return walk->file.entry.size <= limit
               ? disc_extents_pour(walk->disc.image, extents->items, extents->count, &gather.sink,
                                   why)
               : fail(why, FAILURE_DAMAGED,
                      "damaged or hostile: a UDF folder or link is too large");
}

static bool append_name(udf_walk *walk, buffer *path, span coded, failure *why)
{
    if (coded.size < 2)
        return udf_fail_descriptor(why);
    const bool is_wide = coded.data[0] == WIDE_NAME;
    iconv_t *converter = &walk->converters[is_wide];
    buffer *text = &walk->converted;
    return (*converter != NULL ||
            utf8_converter_open(converter, is_wide ? "UTF-16BE" : "ISO-8859-1", why)) &&
           utf8_convert(*converter, (const char *)coded.data + 1, coded.size - 1, text, why) &&
           buffer_append_text(path, (const char *)text->data, text->size, why);
}

static bool check_nesting(const udf_walk *walk, udf_address at, failure *why)
{
    FOR_EACH (level, &walk->levels) {
        if (level->at.block == at.block && level->at.partition == at.partition)
            return fail(why, FAILURE_DAMAGED, "damaged or hostile: a UDF folder holds itself");
    }
    return walk->levels.count <= MAX_NESTING ||
           fail(why, FAILURE_REFUSED, "its folders are nested too deeply");
}

/* All folders together cannot be larger than the image. */
static bool enter_folder(udf_walk *walk, udf_address at, failure *why)
{
    const walk_level level = {walk->listings.size, walk->listings.size, walk->name.size, at};
    const uint64_t limit = min_u64(walk->disc.size - walk->listed, MAX_LISTINGS - level.start);
    if (!check_nesting(walk, at, why) || !append_content(walk, &walk->listings, limit, why))
        return false;
    walk->listed += walk->file.entry.size;
    return array_push(&walk->levels, level, why);
}

static bool append_component(udf_walk *walk, uint8_t kind, span name, failure *why)
{
    buffer *target = &walk->target;
    if (kind < COMPONENT_PARENT) {
        target->size = 0;
        return buffer_append_text(target, "/", 1, why);
    }
    const bool needs_slash = target->size > 0 && target->data[target->size - 1] != '/';
    return buffer_append_text(target, "/", needs_slash, why) &&
           (kind == COMPONENT_NAME
                ? append_name(walk, target, name, why)
                : buffer_append_text(target, "..", kind == COMPONENT_PARENT ? 2 : 1, why));
}

static bool read_target(udf_walk *walk, failure *why)
{
    buffer coded = {0};
    walk->target.size = 0;
    bool ok = append_content(walk, &coded, MAX_NAME_LENGTH, why) &&
              buffer_append_text(&walk->target, "", 0, why);
    for (span rest = {coded.data, coded.size}, fields, name; ok && rest.size > 0;)
        ok = take_span(&rest, COMPONENT_SIZE, &fields) && take_span(&rest, fields.data[1], &name)
                 ? append_component(walk, fields.data[0], name, why)
                 : udf_fail_descriptor(why);
    buffer_free(&coded);
    walk->file.entry.link_target = (const char *)walk->target.data;
    walk->file.entry.size = ok ? strlen(walk->file.entry.link_target) : 0;
    return ok;
}

static bool describe(udf_walk *walk, span name, udf_address at, failure *why)
{
    entry *described = &walk->file.entry;
    if (!buffer_append_text(&walk->name, "/", walk->name.size > 0, why) ||
        !append_name(walk, &walk->name, name, why) ||
        !udf_file_read(&walk->disc, at, &walk->file, why))
        return false;
    if (walk->name.size > MAX_NAME_LENGTH)
        return fail(why, FAILURE_DAMAGED, "damaged or hostile: a name is too long");
    described->name = (const char *)walk->name.data;
    described->name_length = (uint32_t)walk->name.size;
    if (described->type == ENTRY_SYMLINK)
        return read_target(walk, why);
    if (described->type == ENTRY_DIRECTORY && !enter_folder(walk, at, why))
        return false;
    described->size = described->type == ENTRY_FILE ? described->size : 0;
    return true;
}

bool udf_walk_next(udf_walk *walk, const entry **next, failure *why)
{
    for (*next = NULL; walk->levels.count > 0;) {
        walk_level *level = array_last(&walk->levels);
        if (level->position >= walk->listings.size) {
            walk->listings.size = level->start;
            walk->levels.count--;
            continue;
        }
        span rest = {walk->listings.data + level->position, walk->listings.size - level->position};
        span fields, own, name;
        if (udf_tag_of(rest) != UDF_FILE_IDENTIFIER ||
            !take_span(&rest, IDENTIFIER_SIZE, &fields) ||
            !take_span(&rest, get16(fields.data + OWN_SIZE_AT), &own) ||
            !take_span(&rest, fields.data[NAME_SIZE_AT], &name))
            return udf_fail_descriptor(why);
        level->position += (IDENTIFIER_SIZE + own.size + name.size + 3) / 4 * 4;
        if (fields.data[TRAITS_AT] & (IS_DELETED | IS_PARENT))
            continue;
        walk->name.size = level->name_length;
        *next = &walk->file.entry;
        return describe(walk, name, udf_address_of(fields.data + ADDRESS_AT), why);
    }
    return true;
}

bool udf_walk_start(udf_walk *walk, source *image, uint64_t size, failure *why)
{
    *walk = (udf_walk){0};
    return udf_volume_read(&walk->disc, image, size, why) &&
           udf_file_read(&walk->disc, walk->disc.root, &walk->file, why) &&
           enter_folder(walk, walk->disc.root, why);
}

void udf_walk_free(udf_walk *walk)
{
    udf_volume_free(&walk->disc);
    array_free(&walk->file.extents);
    buffer_free(&walk->listings);
    array_free(&walk->levels);
    buffer_free(&walk->name);
    buffer_free(&walk->target);
    buffer_free(&walk->converted);
    for (size_t i = 0; i < COUNT_OF(walk->converters); i++) {
        if (walk->converters[i] != NULL)
            iconv_close(walk->converters[i]);
    }
}

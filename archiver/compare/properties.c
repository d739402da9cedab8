#include "archiver/compare/properties.h"

#include "archiver/fs/acl.h"
#include "archiver/write/settings.h"
#include "formats/base/linux_acl.h"

#include <linux/posix_acl.h>
#include <stdlib.h>

enum { MODE_CLASS_BITS = 3, MINIMAL_ACL_SIZE = ACL_HEADER_SIZE + 3 * ACL_ENTRY_SIZE };

/* No flag marks a reproducible archive, so its entries are known by the values that stand in for
 * the real ones. tar has no way to leave out an owner, and gives 0 without a name. */
static bool is_normalised(const entry *described, const metadata *meta)
{
    static const pack_settings reproducible = {
        .is_reproducible = true, .has_fixed_time = true, .latest_time = REPRODUCIBLE_TIME};
    const entry normal = pack_normalise(&reproducible, *described);
    return described->has_mtime && described->mtime == normal.mtime &&
           described->mtime_nanoseconds == 0 && described->mode == normal.mode &&
           meta->user_id == 0 && meta->group_id == 0 && meta->user_name == NULL &&
           meta->group_name == NULL && meta->attribute_count == 0 && meta->access_acl == NULL &&
           meta->default_acl == NULL;
}

static time_step step_of(const entry *described, time_record times)
{
    const uint32_t fraction = described->mtime_nanoseconds;
    if (times == TIMES_ALWAYS_EXACT || (times == TIMES_EXACT_OR_CUT && fraction != 0))
        return STEP_NANOSECOND;
    if (fraction == 0)
        return described->has_dos_time && described->mtime % 2 == 0 ? STEP_DOS : STEP_SECOND;
    return fraction % STEP_MICROSECOND == 0    ? STEP_MICROSECOND
           : fraction % STEP_WINDOWS_TICK == 0 ? STEP_WINDOWS_TICK
                                               : STEP_NANOSECOND;
}

/* As in extraction, a name that this machine knows counts for more than the recorded number. */
static file_owner find_owner(property_reader *reader, owner_kind kind, file_owner recorded)
{
    uint32_t id;
    if (reader->source.is_disk || recorded.name == NULL ||
        !owner_id_of(&reader->owners, kind, recorded.name, &id))
        return recorded;
    return (file_owner){recorded.name, id, true};
}

static bool read_acl(property_reader *reader, const char *text, arena *pool, file_acl *into,
                     failure *why)
{
    *into = (file_acl){.text = text};
    if (text == NULL)
        return true;
    if (!acl_from_text(text, &reader->owners, &reader->acl, why))
        return why->kind != FAILURE_NO_MEMORY;
    into->value =
        (span){arena_copy(pool, reader->acl.data, reader->acl.size, why), reader->acl.size};
    return into->value.data != NULL;
}

/* Setting an access ACL sets the mode's permissions too: see acl(5). Some writers record other
 * bits for the group than the mask's. The mask follows the group's entry, and so overrides it. */
static uint16_t mode_under_acl(uint16_t mode, span acl)
{
    unsigned bits = mode;
    for (size_t at = ACL_HEADER_SIZE; at < acl.size; at += ACL_ENTRY_SIZE) {
        const uint16_t tag = get16(acl.data + at);
        const unsigned permissions = get16(acl.data + at + ACL_PERMISSIONS_AT);
        const unsigned shift = MODE_CLASS_BITS * (tag == ACL_USER_OBJ ? 2U : tag != ACL_OTHER);
        if (!acl_tag_is_named(tag))
            bits = (bits & ~((unsigned)S_IRWXO << shift)) | permissions << shift;
    }
    return (uint16_t)bits;
}

static bool read_acls(property_reader *reader, const metadata *meta, arena *pool,
                      file_properties *into, failure *why)
{
    if (!read_acl(reader, meta->access_acl, pool, &into->access_acl, why) ||
        !read_acl(reader, meta->default_acl, pool, &into->default_acl, why))
        return false;
    into->mode = mode_under_acl(into->mode, into->access_acl.value);
    if (into->access_acl.value.size == MINIMAL_ACL_SIZE)
        into->access_acl = (file_acl){0};
    return true;
}

static int by_attribute_name(const void *a, const void *b)
{
    return strcmp(((const attribute *)a)->name, ((const attribute *)b)->name);
}

static bool sort_attributes(const metadata *meta, arena *pool, file_properties *into, failure *why)
{
    const size_t count = meta->attribute_count;
    if (count == 0)
        return true;
    attribute *sorted = arena_copy(pool, meta->attributes, count * sizeof *sorted, why);
    if (sorted == NULL)
        return false;
    qsort(sorted, count, sizeof *sorted, by_attribute_name);
    into->attributes = sorted;
    into->attribute_count = count;
    return true;
}

/* An entry without an owner was not made from a full look at a Unix file, whatever its format. */
static property_set find_known(const property_source *from, const entry *described,
                               const metadata *meta)
{
    const bool is_complete = from->keeps_attributes && meta->has_owner;
    return property_if(described->has_mode, PROPERTY_MODE) |
           property_if(described->has_mtime, PROPERTY_TIME) |
           property_if(meta->has_owner || meta->user_name != NULL, PROPERTY_OWNER) |
           property_if(meta->has_owner || meta->group_name != NULL, PROPERTY_GROUP) |
           property_if(is_complete || meta->attribute_count > 0, PROPERTY_ATTRIBUTES) |
           property_if(is_complete || meta->access_acl != NULL, PROPERTY_ACL) |
           property_if(is_complete || meta->default_acl != NULL, PROPERTY_DEFAULT_ACL);
}

file_properties *properties_of(property_reader *reader, const entry *described, arena *pool,
                               failure *why)
{
    static const metadata none;
    const entry bare = {.name = "", .metadata = described->metadata};
    entry lasting;
    file_properties *made = arena_take(pool, sizeof *made, why);
    if (made == NULL || !entry_copy(&lasting, &bare, pool, why))
        return NULL;
    const metadata *meta = lasting.metadata != NULL ? lasting.metadata : &none;
    *made = (file_properties){
        .known = find_known(&reader->source, described, meta),
        .user = find_owner(reader, OWNER_USER,
                           (file_owner){meta->user_name, meta->user_id, meta->has_owner}),
        .group = find_owner(reader, OWNER_GROUP,
                            (file_owner){meta->group_name, meta->group_id, meta->has_owner}),
        .mtime = described->mtime,
        .mtime_nanoseconds = described->mtime_nanoseconds,
        .step = step_of(described, reader->source.times),
        .device_major = meta->device_major,
        .device_minor = meta->device_minor,
        .mode = described->mode,
        .known_mode_bits = described->has_mode ? MODE_BITS : 0};
    if (!reader->source.is_disk && is_normalised(described, meta)) {
        made->known = 0;
        made->known_mode_bits &= described->type != ENTRY_DIRECTORY ? S_IXUSR : 0;
    }
    return sort_attributes(meta, pool, made, why) && read_acls(reader, meta, pool, made, why)
               ? made
               : NULL;
}

void property_reader_free(property_reader *reader)
{
    owner_cache_free(&reader->owners);
    buffer_free(&reader->acl);
}

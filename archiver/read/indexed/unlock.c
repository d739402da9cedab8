#include "archiver/read/indexed/unlock.h"

#include "archiver/read/consumer.h"
#include "archiver/read/indexed/content_reader.h"

/* A NULL sink only tries the password. A wrong key fails the checksum of a content that ends early
 * in its unit, and else makes a codec fail at the unit's start. */
bool map_read_content(const content_map *map, const mapped_content *content, sink *to, failure *why)
{
    decoded_pages store;
    content_reader reader = {.store = &store};
    const store_plan plan = {.is_one_pass = true, .threads = 1, .cursors = 1};
    const size_t first = content->first_extent;
    bool ok = pages_start(&store, map, plan, why);
    if (to != NULL)
        ok = ok && reader_pour_checked(&reader, content, to, why) &&
             reader_check_unit_end(&reader, why);
    else if (map->extents.items[first].offset + content->size <= WHOLE_CONTENT_MAX)
        ok = ok && reader_pour_checked(&reader, content, &null_sink, why);
    else
        ok = ok && reader_check_up_to(&reader, map->extents.items[first].unit,
                                      WHOLE_CONTENT_MAX - 1, why);
    reader_free(&reader);
    pages_free(&store);
    return ok || blame_password(content->password, why);
}

/* Other faults of the content are for whoever reads it. */
static bool password_fits(const content_map *map, const mapped_content *sample, failure *why)
{
    return map_read_content(map, sample, NULL, why) || why->kind != FAILURE_PASSWORD;
}

bool map_unlock(const content_map *map, const mapped_content *sample, failure *why)
{
    password *secret = map->settings->secret;
    span bytes;
    bool fits;
    while (!(fits = password_get(secret, false, &bytes, why) && password_fits(map, sample, why)) &&
           password_try_again(secret))
        continue;
    password_confirm(secret);
    return fits;
}

void map_settle_password(const content_map *map, const mapped_content *next)
{
    password *secret = map->settings->secret;
    failure ignored;
    if (next->password == PASSWORD_UNUSED || next->size == 0 || secret->is_confirmed)
        return;
    if (secret->file == NULL)
        map_unlock(map, next, &ignored);
    password_confirm(secret);
}

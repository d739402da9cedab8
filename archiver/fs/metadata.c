#include "archiver/fs/metadata.h"

#include "archiver/fs/acl.h"

#include <errno.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <unistd.h>

enum { STAT_BLOCK_SIZE = 512 }; /* the unit of st_blocks */

static bool keep_text(const char *text, arena *pool, const char **kept, failure *why)
{
    *kept = text != NULL ? arena_text(pool, text, strlen(text), why) : NULL;
    return *kept != NULL || text == NULL;
}

static void read_special(const struct stat *status, metadata *to)
{
    to->special = S_ISFIFO(status->st_mode)   ? SPECIAL_FIFO
                  : S_ISCHR(status->st_mode)  ? SPECIAL_CHARACTER_DEVICE
                  : S_ISBLK(status->st_mode)  ? SPECIAL_BLOCK_DEVICE
                  : S_ISSOCK(status->st_mode) ? SPECIAL_SOCKET
                                              : SPECIAL_NONE;
    if (S_ISCHR(status->st_mode) || S_ISBLK(status->st_mode)) {
        to->device_major = major(status->st_rdev);
        to->device_minor = minor(status->st_rdev);
    }
}

static bool read_owner(owner_cache *owners, const struct stat *status, arena *pool, metadata *to,
                       failure *why)
{
    to->has_owner = true;
    to->user_id = status->st_uid;
    to->group_id = status->st_gid;
    return keep_text(owner_name_of(owners, OWNER_USER, status->st_uid), pool, &to->user_name,
                     why) &&
           keep_text(owner_name_of(owners, OWNER_GROUP, status->st_gid), pool, &to->group_name,
                     why);
}

/* An ACL goes into `to`, and any other attribute is added to the reader's `attributes`. */
static bool read_attribute(metadata_reader *reader, file_location file, const char *name,
                           arena *pool, metadata *to, failure *why)
{
    if (!attribute_get(file, name, &reader->value))
        return errno == ENODATA || /* it was removed meanwhile */
               fail_errno(why, "cannot read its extended attribute %s", name);
    const span value = span_of_buffer(&reader->value);
    const char **acl = strcmp(name, ACCESS_ACL_ATTRIBUTE) == 0    ? &to->access_acl
                       : strcmp(name, DEFAULT_ACL_ATTRIBUTE) == 0 ? &to->default_acl
                                                                  : NULL;
    if (acl != NULL)
        return acl_to_text(value, &reader->owners, &reader->text, why) &&
               keep_text((const char *)reader->text.data, pool, acl, why);
    attribute found = {.value = {arena_copy(pool, value.data, value.size, why), value.size}};
    return found.value.data != NULL && keep_text(name, pool, &found.name, why) &&
           array_push(&reader->attributes, found, why);
}

static bool read_attributes(metadata_reader *reader, file_location file, arena *pool, metadata *to,
                            failure *why)
{
    if (!attributes_list(file, &reader->names))
        return fail_errno(why, "cannot list its extended attributes");
    bool ok = true;
    reader->attributes.count = 0;
    const char *names = (const char *)reader->names.data;
    for (size_t at = 0; at < reader->names.size; at += strlen(names + at) + 1)
        ok &= read_attribute(reader, file, names + at, pool, to, why);
    const size_t count = reader->attributes.count;
    if (count == 0)
        return ok;
    to->attributes = arena_copy(pool, reader->attributes.items, count * sizeof(attribute), why);
    to->attribute_count = to->attributes != NULL ? count : 0;
    return ok && to->attributes != NULL;
}

/* Where the file system cannot tell, the rest of the file counts as data, which loses nothing. */
static data_region next_region(int fd, off_t from, off_t size)
{
    off_t start = lseek(fd, from, SEEK_DATA);
    if (start < from)
        start = start < 0 && errno == ENXIO ? size : from;
    if (start >= size)
        return (data_region){(uint64_t)size, 0};
    const off_t hole = lseek(fd, start, SEEK_HOLE);
    const off_t end = hole > start && hole < size ? hole : size;
    return (data_region){(uint64_t)start, (uint64_t)(end - start)};
}

static bool read_holes(metadata_reader *reader, int fd, off_t size, arena *pool, metadata *to,
                       failure *why)
{
    bool ok = true;
    uint64_t data_size = 0;
    reader->regions.count = 0;
    for (off_t at = 0; ok && at < size;) {
        const data_region region = next_region(fd, at, size);
        ok = region.size == 0 || array_push(&reader->regions, region, why);
        data_size += region.size;
        at = (off_t)(region.offset + region.size);
    }
    if (lseek(fd, 0, SEEK_SET) != 0)
        return fail_errno(why, "cannot seek");
    /* A file system that compresses also has fewer blocks than the size suggests. */
    if (!ok || data_size == (uint64_t)size)
        return ok;
    to->regions =
        arena_copy(pool, reader->regions.items, reader->regions.count * sizeof(data_region), why);
    to->is_sparse = to->regions != NULL;
    to->region_count = to->is_sparse ? reader->regions.count : 0;
    return to->is_sparse;
}

bool metadata_read(metadata_reader *reader, file_location file, const struct stat *status,
                   arena *pool, metadata *to, failure *why)
{
    *to = (metadata){0};
    read_special(status, to);
    bool ok = !reader->wanted.owner || read_owner(&reader->owners, status, pool, to, why);
    if (reader->wanted.attributes)
        ok &= read_attributes(reader, file, pool, to, why);
    if (reader->wanted.holes && file.path == NULL && S_ISREG(status->st_mode) &&
        status->st_blocks < status->st_size / STAT_BLOCK_SIZE)
        ok &= read_holes(reader, file.fd, status->st_size, pool, to, why);
    return ok;
}

void metadata_reader_free(metadata_reader *reader)
{
    owner_cache_free(&reader->owners);
    buffer_free(&reader->names);
    buffer_free(&reader->value);
    buffer_free(&reader->text);
    array_free(&reader->attributes);
    array_free(&reader->regions);
}

#include "formats/foreign/describe.h"

#include <archive.h>

static bool is_of_family(int format, int family)
{
    return (format & ARCHIVE_FORMAT_BASE_MASK) == family;
}

static special_kind special_of(struct archive_entry *header)
{
    switch (archive_entry_filetype(header)) {
    case AE_IFIFO:
        return SPECIAL_FIFO;
    case AE_IFCHR:
        return SPECIAL_CHARACTER_DEVICE;
    case AE_IFBLK:
        return SPECIAL_BLOCK_DEVICE;
    case AE_IFSOCK:
        return SPECIAL_SOCKET;
    default:
        return SPECIAL_NONE;
    }
}

/* libarchive takes any cpio entries with one inode number for links, so it is not asked. */
static const char *hard_link_of(struct archive_entry *header, int format)
{
    return is_of_family(format, ARCHIVE_FORMAT_CPIO) ? NULL : archive_entry_hardlink(header);
}

static foreign_inode inode_of(struct archive_entry *header, int format)
{
    return (foreign_inode){
        {archive_entry_dev(header), (uint64_t)archive_entry_ino64(header),
         archive_entry_nlink(header), archive_entry_mode(header),
         (uint64_t)archive_entry_uid(header), (uint64_t)archive_entry_gid(header),
         (uint64_t)archive_entry_mtime(header),
         special_of(header) != SPECIAL_NONE ? archive_entry_rdev(header) : 0},
        format == ARCHIVE_FORMAT_CPIO_SVR4_NOCRC || format == ARCHIVE_FORMAT_CPIO_SVR4_CRC};
}

static entry_type type_of(struct archive_entry *header, int format)
{
    if (hard_link_of(header, format) != NULL)
        return ENTRY_HARDLINK;
    switch (archive_entry_filetype(header)) {
    case AE_IFREG:
        return ENTRY_FILE;
    case AE_IFDIR:
        return ENTRY_DIRECTORY;
    case AE_IFLNK:
        return ENTRY_SYMLINK;
    default:
        return ENTRY_SPECIAL;
    }
}

static const char *text_or_null(const char *text)
{
    return text != NULL && *text != '\0' ? text : NULL;
}

/* libarchive gives the IDs as zero where there are none. */
static bool has_owner(struct archive_entry *header, int format)
{
    return is_of_family(format, ARCHIVE_FORMAT_CPIO) || archive_entry_uid(header) > 0 ||
           text_or_null(archive_entry_uname(header)) != NULL;
}

static bool describe_metadata(foreign_entry *into, struct archive_entry *header, int format,
                              failure *why)
{
    const special_kind special = special_of(header);
    const bool is_device = special == SPECIAL_CHARACTER_DEVICE || special == SPECIAL_BLOCK_DEVICE;
    into->attributes.count = 0;
    archive_entry_xattr_reset(header);
    attribute next;
    for (const void *value;
         archive_entry_xattr_next(header, &next.name, &value, &next.value.size) == ARCHIVE_OK;) {
        next.value.data = value;
        if (!array_push(&into->attributes, next, why))
            return false;
    }
    into->metadata = (metadata){
        .user_id = (uint64_t)archive_entry_uid(header),
        .group_id = (uint64_t)archive_entry_gid(header),
        .user_name = text_or_null(archive_entry_uname(header)),
        .group_name = text_or_null(archive_entry_gname(header)),
        .attributes = into->attributes.items,
        .attribute_count = into->attributes.count,
        .device_major = is_device ? (uint32_t)archive_entry_rdevmajor(header) : 0,
        .device_minor = is_device ? (uint32_t)archive_entry_rdevminor(header) : 0,
        .special = special,
        .has_owner = has_owner(header, format),
    };
    if (into->metadata.has_owner || special != SPECIAL_NONE || into->attributes.count > 0)
        into->entry.metadata = &into->metadata;
    return true;
}

bool foreign_describe(foreign_entry *into, struct archive_entry *header, int format, failure *why)
{
    const char *name = archive_entry_pathname(header);
    if (name == NULL)
        return fail(why, FAILURE_DAMAGED, "an entry has no name that can be read");
    const la_int64_t size = archive_entry_size_is_set(header) ? archive_entry_size(header) : -1;
    entry *described = &into->entry;
    *described = (entry){
        .name = name,
        .name_length = (uint32_t)strlen(name),
        .link_target = hard_link_of(header, format),
        .size = size >= 0 ? (uint64_t)size : SIZE_UNKNOWN,
        .packed_size = SIZE_UNKNOWN,
        .mtime = archive_entry_mtime(header),
        .mtime_nanoseconds = (uint32_t)archive_entry_mtime_nsec(header),
        .has_mtime = archive_entry_mtime_is_set(header) != 0,
        .mode = archive_entry_perm(header) & MODE_BITS,
        .has_mode = true,
        .type = type_of(header, format),
        .supersedes = is_of_family(format, ARCHIVE_FORMAT_CPIO),
    };
    if (described->type == ENTRY_SYMLINK) {
        const char *target = archive_entry_symlink(header);
        described->link_target = target != NULL ? target : "";
        described->size = strlen(described->link_target);
    } else if (described->type != ENTRY_FILE) {
        described->size = 0;
    }
    into->inode = inode_of(header, format);
    return describe_metadata(into, header, format, why);
}

#include "formats/iso/file.h"

#include <cpio.h>

/* Rock Ridge (4.1.1) has the same numbers for the types of files as POSIX gives for cpio. */
enum { TYPE_MASK = 0170000, MAX_EXTENTS = 1 << 20 };

static special_kind special_of(uint32_t mode)
{
    switch (mode & TYPE_MASK) {
    case C_ISFIFO:
        return SPECIAL_FIFO;
    case C_ISCHR:
        return SPECIAL_CHARACTER_DEVICE;
    case C_ISBLK:
        return SPECIAL_BLOCK_DEVICE;
    case C_ISSOCK:
        return SPECIAL_SOCKET;
    default:
        return SPECIAL_NONE;
    }
}

static entry_type type_of(const iso_record *record, const rock_ridge *posix)
{
    if (record->is_directory)
        return ENTRY_DIRECTORY;
    if (posix->is_link || (posix->mode & TYPE_MASK) == C_ISLNK)
        return ENTRY_SYMLINK;
    return special_of(posix->mode) != SPECIAL_NONE ? ENTRY_SPECIAL : ENTRY_FILE;
}

static void describe_attributes(iso_file *file, const rock_ridge *posix)
{
    const special_kind special =
        file->entry.type == ENTRY_SPECIAL ? special_of(posix->mode) : SPECIAL_NONE;
    const bool is_device = special == SPECIAL_CHARACTER_DEVICE || special == SPECIAL_BLOCK_DEVICE;
    file->metadata = (metadata){.user_id = posix->user_id,
                                .group_id = posix->group_id,
                                .device_major = is_device ? posix->device_major : 0,
                                .device_minor = is_device ? posix->device_minor : 0,
                                .special = special,
                                .has_owner = true};
    file->entry.metadata = &file->metadata;
    file->entry.mode = posix->mode & MODE_BITS;
    file->entry.has_mode = true;
}

void iso_file_describe(iso_file *file, const iso_record *record, const rock_ridge *posix)
{
    const iso_date date = posix->modified.is_set ? posix->modified : record->date;
    entry *described = &file->entry;
    *described = (entry){.type = type_of(record, posix),
                         .packed_size = SIZE_UNKNOWN,
                         .mtime = date.seconds,
                         .mtime_nanoseconds = date.nanoseconds,
                         .has_mtime = date.is_set,
                         .mode = record->is_directory ? 0777 : 0666};
    if (posix->mode != 0)
        describe_attributes(file, posix);
    file->content = (iso_content){0};
    file->extents.count = 0;
    if (described->type == ENTRY_SYMLINK) {
        described->link_target = posix->target.size > 0 ? (const char *)posix->target.data : "";
        described->size = strlen(described->link_target);
    } else if (described->type == ENTRY_FILE) {
        file->content.encoding = posix->encoding;
        described->size = posix->decoded_size;
        if (posix->encoding == ISO_ZISOFS) {
            described->method = METHOD_DEFLATE;
            described->method_name = "deflate";
        }
    }
}

static bool add_extent(iso_file *file, disc_extent next, failure *why)
{
    if (file->extents.count > 0) {
        disc_extent *last = array_last(&file->extents);
        if (last->offset + last->size == next.offset) {
            last->size += next.size;
            return true;
        }
    }
    return file->extents.count < MAX_EXTENTS
               ? array_push(&file->extents, next, why)
               : fail(why, FAILURE_DAMAGED, "damaged or hostile: a file has too many extents");
}

/* ECMA-119, 6.4.3. An extended attribute record takes the whole first unit, which a gap follows.
 * Beyond the image's end the units are not told apart, since reading fails there anyway. */
static bool add_extents(iso_file *file, const iso_volume *disc, const iso_record *record,
                        uint64_t offset, failure *why)
{
    const bool is_interleaved = record->unit_blocks > 0 && record->gap_blocks > 0;
    const uint64_t gap = is_interleaved ? record->gap_blocks * disc->block_size : 0;
    offset += record->attribute_blocks > 0 ? gap : 0;
    for (uint64_t left = record->size, size; left > 0; left -= size, offset += size + gap) {
        size = is_interleaved && offset < disc->size
                   ? min_u64(left, record->unit_blocks * disc->block_size)
                   : left;
        if (!add_extent(file, (disc_extent){offset, size}, why))
            return false;
    }
    return true;
}

/* 6.6: the trees of a set's later disc may also list the files of the earlier ones. */
static bool is_on_other_disc(const iso_volume *disc, const iso_record *record)
{
    return disc->number <= disc->set_size && record->volume_number > 0 &&
           record->volume_number < disc->number;
}

bool iso_file_add_section(iso_file *file, const iso_volume *disc, const iso_record *record,
                          failure *why)
{
    if (record->size == 0)
        return true;
    iso_content *content = &file->content;
    const uint64_t address = iso_data_address(disc, record);
    if (content->stored_size == 0)
        content->address = address;
    content->stored_size += record->size;
    if (content->encoding == ISO_AS_IS)
        file->entry.size = content->stored_size;
    if (is_on_other_disc(disc, record))
        content->place = ISO_ON_OTHER_DISC;
    else if (address < disc->origin)
        content->place = ISO_IN_EARLIER_SESSION;
    else if (!add_extents(file, disc, record, address - disc->origin, why))
        return false;
    content->extents = file->extents.items;
    content->extent_count = file->extents.count;
    return true;
}

static bool fail_encoding(failure *why, const char *encoding)
{
    return fail(why, FAILURE_UNSUPPORTED, "it is stored %s, which pleat does not read", encoding);
}

bool iso_content_pour(source *image, const iso_content *content, uint64_t size, inflater *decoder,
                      sink *to, failure *why)
{
    if (content->place == ISO_IN_EARLIER_SESSION)
        return iso_fail_earlier_session(why);
    if (content->place == ISO_ON_OTHER_DISC)
        return fail(why, FAILURE_UNSUPPORTED, "its content is on an earlier disc of the set");
    if (content->encoding == ISO_AS_IS || size == 0)
        return disc_extents_pour(image, content->extents, size > 0 ? content->extent_count : 0, to,
                                 why);
    if (content->encoding == ISO_SPARSE)
        return fail_encoding(why, "as a sparse file of Rock Ridge");
    if (content->encoding == ISO_ZISOFS_OTHER)
        return fail_encoding(why, "by zisofs2 with a method other than zlib");
    if (content->extent_count > 1)
        return fail_encoding(why, "by zisofs in scattered extents");
    return content->extent_count == 1
               ? zisofs_pour(image, content->extents[0], size, decoder, to, why)
               : iso_fail_record(why);
}

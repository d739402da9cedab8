#include "formats/tar/writer.h"

#include "formats/base/utf8.h"
#include "formats/tar/attributes.h"
#include "formats/tar/header.h"
#include "formats/tar/sparse.h"

/* The names that a reader without pax would give to an extended header and to a sparse file. */
#define PAX_HEADER_NAME "././@PaxHeader"
#define SPARSE_STAND_IN_FOLDER TAR_SPARSE_FOLDER "0/"

enum { PAX_HEADER_MODE = 0644, USUAL_UMASK = 022 };

/* An entry's headers while they are put together. Most entries leave the buffers unused. */
typedef struct draft {
    tar_header header;
    buffer records;
    buffer map;
    bool has_binary_text; /* a record has text that is not UTF-8 */
} draft;

static bool add_text_record(draft *to, pax_key key, span text, failure *why)
{
    to->has_binary_text |= !span_is_utf8(text);
    return pax_append_text(&to->records, key, text, why);
}

/* ustar has room for a longer name if it can be split at a slash, into a prefix and the rest. */
static bool put_ustar_name(tar_header *header, span name)
{
    if (name.size <= TAR_NAME.size) {
        tar_header_put_text(header, TAR_NAME, name);
        return true;
    }
    for (size_t at = max_u64(name.size - TAR_NAME.size - 1, 1);
         at <= TAR_PREFIX.size && at + 1 < name.size; at++) {
        if (name.data[at] == '/' && name.data[at - 1] != '/') {
            tar_header_put_text(header, TAR_PREFIX, (span){name.data, at});
            tar_header_put_text(header, TAR_NAME, (span){name.data + at + 1, name.size - at - 1});
            return true;
        }
    }
    return false;
}

static bool add_path(draft *to, span path, failure *why)
{
    if (put_ustar_name(&to->header, path))
        return true;
    tar_header_put_text(&to->header, TAR_NAME, path);
    /* libarchive and Python take a file whose name field ends in a slash for a directory. */
    uint8_t *last = &to->header.bytes[TAR_NAME.offset + TAR_NAME.size - 1];
    if (*last == '/')
        *last = '_';
    return add_text_record(to, PAX_PATH, path, why);
}

static bool add_directory_path(draft *to, span name, failure *why)
{
    const span stem = name.size > 0 ? name : span_of_text(".");
    buffer path = {0};
    const bool ok = buffer_append(&path, stem.data, stem.size, why) &&
                    buffer_append(&path, "/", 1, why) && add_path(to, span_of_buffer(&path), why);
    buffer_free(&path);
    return ok;
}

/* The header gets another name, so that a reader that knows no sparse files does not pass off the
 * map and the packed regions as the file. As in GNU tar, "a/f" becomes "a/GNUSparseFile.0/f". */
static bool add_stand_in_path(draft *to, span name, failure *why)
{
    const span folder = span_of_text(SPARSE_STAND_IN_FOLDER);
    const uint8_t *slash = memrchr(name.data, '/', name.size);
    const size_t leaf = slash != NULL ? (size_t)(slash + 1 - name.data) : 0;
    buffer path = {0};
    const bool ok = buffer_append(&path, name.data, leaf, why) &&
                    buffer_append(&path, folder.data, folder.size, why) &&
                    buffer_append(&path, name.data + leaf, name.size - leaf, why) &&
                    add_path(to, span_of_buffer(&path), why);
    buffer_free(&path);
    return ok;
}

/* The stand-in comes first, since Python takes whichever record of a name comes last. */
static bool add_sparse_file(draft *to, const entry *described, span name, failure *why)
{
    return add_stand_in_path(to, name, why) &&
           pax_append_number(&to->records, PAX_SPARSE_MAJOR, 1, why) &&
           pax_append_number(&to->records, PAX_SPARSE_MINOR, 0, why) &&
           add_text_record(to, PAX_SPARSE_NAME, name, why) &&
           pax_append_number(&to->records, PAX_SPARSE_REALSIZE, described->size, why) &&
           sparse_map_compose(&to->map, described, why);
}

static bool is_sparse_file(const entry *described)
{
    return described->type == ENTRY_FILE && entry_is_sparse(described);
}

static bool add_name(draft *to, const entry *described, failure *why)
{
    const span name = {(const uint8_t *)described->name, described->name_length};
    if (strlen(described->name) != name.size)
        return fail(why, FAILURE_UNSUPPORTED, "tar cannot hold a name with a NUL byte");
    if (name.size > MAX_NAME_LENGTH)
        return fail(why, FAILURE_UNSUPPORTED, "the name is over %d bytes long", MAX_NAME_LENGTH);
    if (described->type == ENTRY_DIRECTORY)
        return add_directory_path(to, name, why);
    if (name.size == 0)
        return fail(why, FAILURE_UNSUPPORTED, "tar cannot hold an entry without a name");
    return is_sparse_file(described) ? add_sparse_file(to, described, name, why)
                                     : add_path(to, name, why);
}

static bool add_link_target(draft *to, const entry *described, failure *why)
{
    if (described->type != ENTRY_SYMLINK && described->type != ENTRY_HARDLINK)
        return true;
    if (described->link_target == NULL || strlen(described->link_target) > MAX_NAME_LENGTH)
        return fail(why, FAILURE_UNSUPPORTED, "the link's target is unknown or too long");
    const span target = span_of_text(described->link_target);
    tar_header_put_text(&to->header, TAR_LINKNAME, target);
    return target.size <= TAR_LINKNAME.size || add_text_record(to, PAX_LINKPATH, target, why);
}

static bool add_number(draft *to, tar_field field, pax_key key, uint64_t value, failure *why)
{
    return tar_header_put_number(&to->header, field, (int64_t)min_u64(value, INT64_MAX)) ||
           pax_append_number(&to->records, key, value, why);
}

static bool add_size(draft *to, const entry *described, failure *why)
{
    const uint64_t map_size = tar_round_to_blocks(to->map.size);
    if (described->type == ENTRY_FILE &&
        (described->size > INT64_MAX || tar_content_size(described) > INT64_MAX - map_size))
        return fail(why, FAILURE_UNSUPPORTED, "tar must know a file's size before its content");
    const uint64_t size = map_size + tar_content_size(described);
    if (!is_sparse_file(described))
        return add_number(to, TAR_SIZE, PAX_SIZE, size, why);
    /* Python mistakes a size record for the size with holes, and whatever reads GNU's sparse files
     * also reads GNU's base-256. */
    tar_header_put_number(&to->header, TAR_SIZE, (int64_t)size);
    return true;
}

/* The field needs a closing NUL. A name that was cut could be someone else's, so it stays empty. */
static bool add_owner_name(draft *to, tar_field field, pax_key key, const char *name, failure *why)
{
    const span text = span_of_text(name != NULL ? name : "");
    if (text.size >= field.size)
        return add_text_record(to, key, text, why);
    tar_header_put_text(&to->header, field, text);
    return true;
}

static bool add_owner(draft *to, const metadata *from, failure *why)
{
    return add_number(to, TAR_UID, PAX_UID, from->has_owner ? from->user_id : 0, why) &&
           add_number(to, TAR_GID, PAX_GID, from->has_owner ? from->group_id : 0, why) &&
           add_owner_name(to, TAR_UNAME, PAX_UNAME, from->user_name, why) &&
           add_owner_name(to, TAR_GNAME, PAX_GNAME, from->group_name, why);
}

/* A fraction of a second is not worth a pax header. But where an entry has one, GNU tar takes its
 * time for exact, and `tar --compare` would find a difference without the fraction. */
static bool add_time(draft *to, const entry *described, failure *why)
{
    const bool fits = tar_header_put_number(&to->header, TAR_MTIME, described->mtime);
    return (fits && (to->records.size == 0 || described->mtime_nanoseconds == 0)) ||
           pax_append_mtime(&to->records, described->mtime, described->mtime_nanoseconds, why);
}

static bool find_type(entry_type type, special_kind special, tar_type *found, failure *why)
{
    static const tar_type of_entry[] = {[ENTRY_FILE] = TAR_TYPE_FILE,
                                        [ENTRY_DIRECTORY] = TAR_TYPE_DIRECTORY,
                                        [ENTRY_SYMLINK] = TAR_TYPE_SYMLINK,
                                        [ENTRY_HARDLINK] = TAR_TYPE_HARDLINK};
    static const tar_type of_special[] = {[SPECIAL_FIFO] = TAR_TYPE_FIFO,
                                          [SPECIAL_CHARACTER_DEVICE] = TAR_TYPE_CHARACTER_DEVICE,
                                          [SPECIAL_BLOCK_DEVICE] = TAR_TYPE_BLOCK_DEVICE};
    if (type == ENTRY_SPECIAL && (special == SPECIAL_NONE || special == SPECIAL_SOCKET))
        return fail(why, FAILURE_UNSUPPORTED, "tar cannot hold %s",
                    special == SPECIAL_SOCKET ? "a socket" : "this kind of special file");
    *found = type == ENTRY_SPECIAL ? of_special[special] : of_entry[type];
    return true;
}

static bool append_padded(buffer *to, const buffer *bytes, failure *why)
{
    static const uint8_t zeros[TAR_BLOCK_SIZE];
    return buffer_append(to, bytes->data, bytes->size, why) &&
           buffer_append(to, zeros, tar_padding_size(bytes->size), why);
}

static bool append_header(buffer *to, tar_header *header, tar_type type, failure *why)
{
    header->bytes[TAR_TYPEFLAG.offset] = (uint8_t)type;
    memcpy(header->bytes + TAR_MAGIC_AND_VERSION.offset, TAR_USTAR_MAGIC,
           TAR_MAGIC_AND_VERSION.size);
    tar_header_put_checksum(header);
    return buffer_append(to, header, sizeof *header, why);
}

static bool append_pax_header(buffer *to, draft *from, failure *why)
{
    if (from->has_binary_text &&
        !pax_append_text(&from->records, PAX_HDRCHARSET, span_of_text(PAX_BINARY_CHARSET), why))
        return false;
    if (from->records.size > TAR_MAX_EXTENSION_SIZE)
        return fail(why, FAILURE_UNSUPPORTED, "its extended attributes are over %d MiB",
                    TAR_MAX_EXTENSION_SIZE >> 20);
    tar_header header = {0};
    tar_header_put_text(&header, TAR_NAME, span_of_text(PAX_HEADER_NAME));
    tar_header_put_number(&header, TAR_MODE, PAX_HEADER_MODE);
    tar_header_put_number(&header, TAR_UID, 0);
    tar_header_put_number(&header, TAR_GID, 0);
    tar_header_put_number(&header, TAR_SIZE, (int64_t)from->records.size);
    tar_header_put_number(&header, TAR_MTIME, 0);
    return append_header(to, &header, TAR_TYPE_PAX, why) && append_padded(to, &from->records, why);
}

static bool add_device(draft *to, const entry *described, const metadata *from, failure *why)
{
    return described->type != ENTRY_SPECIAL ||
           (add_number(to, TAR_DEVMAJOR, PAX_DEVMAJOR, from->device_major, why) &&
            add_number(to, TAR_DEVMINOR, PAX_DEVMINOR, from->device_minor, why));
}

bool tar_compose_header(buffer *to, const entry *described, failure *why)
{
    static const metadata nothing;
    const metadata *known = described->metadata != NULL ? described->metadata : &nothing;
    const size_t old_size = to->size;
    draft parts = {0};
    tar_header_put_number(&parts.header, TAR_MODE,
                          described->mode & MODE_BITS & ~(described->has_mode ? 0 : USUAL_UMASK));
    tar_type type;
    const bool ok =
        find_type(described->type, known->special, &type, why) &&
        add_name(&parts, described, why) && add_link_target(&parts, described, why) &&
        add_size(&parts, described, why) && add_owner(&parts, known, why) &&
        add_device(&parts, described, known, why) &&
        tar_append_attributes(&parts.records, known, why) && add_time(&parts, described, why) &&
        (parts.records.size == 0 || append_pax_header(to, &parts, why)) &&
        append_header(to, &parts.header, type, why) && append_padded(to, &parts.map, why);
    buffer_free(&parts.records);
    buffer_free(&parts.map);
    if (!ok)
        to->size = old_size;
    return ok;
}

uint64_t tar_content_size(const entry *described)
{
    return described->type == ENTRY_FILE ? entry_data_size(described) : 0;
}

size_t tar_padding_size(uint64_t content_size)
{
    return (size_t)(tar_round_to_blocks(content_size) - content_size);
}

size_t tar_end_size(uint64_t archive_size)
{
    const uint64_t used = (archive_size + TAR_MARKER_SIZE) % TAR_RECORD_SIZE;
    return TAR_MARKER_SIZE + (size_t)((TAR_RECORD_SIZE - used) % TAR_RECORD_SIZE);
}

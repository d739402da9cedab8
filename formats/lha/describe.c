#include "formats/lha/describe.h"

#include "formats/base/filetime.h"
#include "formats/zip/times.h"

#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>

enum { CODE_PAGE_UTF8 = 65001 };

typedef struct path_builder {
    const lha_header *header;
    name_decoder *names;
    buffer raw; /* what is still to be decoded */
    buffer recoded;
    buffer text;
} path_builder;

/* Appends units of `width` bytes, up to any NUL, with a slash for each separator. */
static bool append_separated(buffer *to, span stored, size_t width, failure *why)
{
    static const uint8_t separator[] = {LHA_SEPARATOR, LHA_SEPARATOR};
    static const uint8_t slash[] = {'/', 0};
    static const uint8_t nul[] = {0, 0};
    bool ok = true;
    for (span unit; ok && take_span(&stored, width, &unit) && memcmp(unit.data, nul, width) != 0;)
        ok = buffer_append(to, memcmp(unit.data, separator, width) == 0 ? slash : unit.data, width,
                           why);
    return ok;
}

static bool recode(path_builder *path, const char *encoding)
{
    failure ignored;
    return text_recode(encoding, "UTF-8", (const char *)path->raw.data, path->raw.size,
                       &path->recoded, &ignored);
}

/* A code page that is unknown, or that does not fit the name, counts as none. */
static bool flush_narrow(path_builder *path, failure *why)
{
    const uint32_t page = path->header->code_page;
    char encoding[sizeof "CP4294967295"] = "UTF-8";
    if (page != CODE_PAGE_UTF8)
        snprintf(encoding, sizeof encoding, "CP%" PRIu32, page);
    span name = span_of_buffer(&path->raw);
    if (name.size == 0)
        return true;
    if (page != 0 && !text_is_ascii((const char *)name.data, name.size) && recode(path, encoding))
        name = span_of_buffer(&path->recoded);
    else if (!name_decoder_run(path->names, name, &name, why))
        return false;
    path->raw.size = 0;
    return buffer_append_text(&path->text, (const char *)name.data, name.size, why);
}

/* Takes the UTF-16 spelling if there is a sound one. Narrow parts wait in `raw`, since a code page
 * is judged better from a whole path. */
static bool add_part(path_builder *path, span wide, span narrow, bool has_separators, failure *why)
{
    if (wide.size > 0) {
        if (!flush_narrow(path, why) || !append_separated(&path->raw, wide, sizeof(uint16_t), why))
            return false;
        const bool is_sound = recode(path, "UTF-16LE");
        path->raw.size = 0;
        if (is_sound)
            return buffer_append_text(&path->text, (const char *)path->recoded.data,
                                      path->recoded.size, why);
    }
    return has_separators ? append_separated(&path->raw, narrow, 1, why)
                          : buffer_append(&path->raw, narrow.data, narrow.size, why);
}

static bool close_folder(path_builder *path, failure *why)
{
    buffer *last = path->raw.size > 0 ? &path->raw : &path->text;
    if (last->size == 0 || last->data[last->size - 1] == '/')
        return true;
    /* A backslash behind a byte that is not ASCII may be half a character. */
    const bool is_closed = last->data[last->size - 1] == '\\' &&
                           (last->size == 1 || last->data[last->size - 2] <= INT8_MAX);
    return is_closed || buffer_append_text(last, "/", 1, why);
}

/* In the name itself, only Unix separates by 0xFF, which elsewhere can be a letter. */
static bool build_path(path_builder *path, failure *why)
{
    const lha_header *header = path->header;
    const bool is_unix = header->host == LHA_HOST_UNIX;
    if (!buffer_append_text(&path->text, "", 0, why) ||
        !add_part(path, header->wide_folder, header->folder, true, why) ||
        !close_folder(path, why) ||
        !add_part(path, header->wide_name, header->name, is_unix && header->level == 0, why) ||
        !flush_narrow(path, why))
        return false;
    for (size_t i = 0; (!is_unix || header->level == 0) && i < path->text.size; i++)
        path->text.data[i] = path->text.data[i] == '\\' ? '/' : path->text.data[i];
    return path->text.size <= MAX_NAME_LENGTH ||
           fail(why, FAILURE_DAMAGED, "damaged or hostile: a name is too long");
}

static bool is_os9(const lha_header *header)
{
    return header->host == LHA_HOST_OS9 || header->host == LHA_HOST_OS9_68K;
}

/* A link is stored as a folder that is called "name|target". The Amiga stores a folder as an empty
 * file whose path ends in a separator. */
static bool describe_name(entry *into, const lha_header *header, span path, arena *pool,
                          failure *why)
{
    const char *bar = header->has_mode && !is_os9(header) && S_ISLNK(header->mode)
                          ? strchr((const char *)path.data, '|')
                          : NULL;
    if (bar != NULL) {
        into->type = ENTRY_SYMLINK;
        into->size = strlen(bar + 1);
        into->link_target = arena_text(pool, bar + 1, into->size, why);
        path.size = (size_t)((const uint8_t *)bar - path.data);
        if (into->link_target == NULL)
            return false;
    } else if (strcmp(header->method, "-lhd-") == 0 ||
               (header->size == 0 && path.size > 0 && path.data[path.size - 1] == '/')) {
        into->type = ENTRY_DIRECTORY;
        into->size = 0;
    }
    return entry_set_name(into, path, false, pool, why);
}

/* OS-9 has the bits for reading, writing and running of the owner, and then of everyone else. */
static uint16_t mode_from_os9(unsigned bits)
{
    static const uint16_t modes[] = {0400, 0200, 0100, 0044, 0022, 0011};
    uint16_t mode = 0;
    for (unsigned i = 0; i < COUNT_OF(modes); i++)
        mode |= bits >> i & 1 ? modes[i] : 0;
    return mode;
}

/* The Amiga has bits of its own in the place of DOS's attributes. */
static void describe_mode(entry *into, const lha_header *header)
{
    const bool is_read_only = header->host != LHA_HOST_AMIGA && header->attributes & LHA_READ_ONLY;
    into->has_mode = header->has_mode && !(into->type == ENTRY_DIRECTORY && is_os9(header));
    if (into->has_mode)
        into->mode = is_os9(header) ? mode_from_os9(header->mode) : header->mode & MODE_BITS;
    else
        entry_set_default_mode(into, is_read_only);
}

static void describe_time(entry *into, const lha_header *header)
{
    into->has_mtime = true;
    if (filetime_read(header->windows_time, into))
        return;
    if (header->has_unix_time)
        into->mtime = header->time;
    else
        zip_read_time(&(zip_header){.dos_time = header->time}, into);
}

static bool copy_unless_empty(const char **to, span text, arena *pool, failure *why)
{
    return text.size == 0 ||
           (*to = arena_text(pool, (const char *)text.data, text.size, why)) != NULL;
}

static bool describe_owner(entry *into, const lha_header *header, arena *pool, failure *why)
{
    metadata owner = {.user_id = header->user_id, .group_id = header->group_id, .has_owner = true};
    return (!header->has_owner && header->user_name.size == 0) ||
           (copy_unless_empty(&owner.user_name, header->user_name, pool, why) &&
            copy_unless_empty(&owner.group_name, header->group_name, pool, why) &&
            (into->metadata = arena_copy(pool, &owner, sizeof owner, why)) != NULL);
}

bool lha_describe(entry *into, const lha_header *header, name_decoder *names, arena *pool,
                  failure *why)
{
    /* The method "-lh5-" is named without its dashes. */
    *into = (entry){.size = header->size,
                    .packed_size = header->packed_size,
                    .method_name = arena_text(pool, header->method + 1, LHA_METHOD_SIZE - 2, why),
                    .has_comment = header->has_comment,
                    .from_windows = header->host != LHA_HOST_UNIX && !is_os9(header) &&
                                    header->host != LHA_HOST_AMIGA && header->host != LHA_HOST_MAC};
    path_builder path = {.header = header, .names = names};
    const bool ok = into->method_name != NULL && build_path(&path, why) &&
                    describe_name(into, header, span_of_buffer(&path.text), pool, why) &&
                    describe_owner(into, header, pool, why);
    buffer_free(&path.raw);
    buffer_free(&path.recoded);
    buffer_free(&path.text);
    describe_mode(into, header);
    describe_time(into, header);
    return ok;
}

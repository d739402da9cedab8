#include "archiver/containers/sevenzip/reader.h"

#include "archiver/containers/sevenzip/map.h"
#include "archiver/names/paths.h"
#include "archiver/read/delivery.h"
#include "archiver/read/indexed/unlock.h"
#include "formats/base/crc32.h"
#include "formats/self_extractor.h"
#include "formats/sevenzip/header.h"
#include "formats/sevenzip/methods.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* Room for some five million entries. `list` has no other limit on its memory. */
enum { MAX_HEADER_SIZE = 1 << 30, MAX_INDEX_SIZE = INT32_MAX };
/* An encoded header takes about 40 bytes, and only small archives have a plain one. */
enum { HEADER_SEARCH = 4096 };

static bool find_start(archive_input *in, uint64_t *offset, failure *why)
{
    volumes *file = &in->source->file;
    sfx_payload found = {SFX_7Z, 0};
    if (in->format != FORMAT_7Z && !archive_input_find_payload(in, file->size, &found, why))
        return false;
    *offset = found.offset;
    return found.kind == SFX_7Z || fail(why, FAILURE_NOT_ARCHIVE, "not a 7z file");
}

static bool check_header_size(const sevenzip_archive *self, uint64_t size, failure *why)
{
    if (size > MAX_HEADER_SIZE)
        return fail(why, FAILURE_UNSUPPORTED, "its 7z header is larger than 1 GiB");
    return size <= self->folders.allowed.memory ||
           fail_with_remedy(why, FAILURE_NO_MEMORY, REMEDY_MORE_MEMORY,
                            "the 7z header needs more memory than is allowed");
}

static bool fail_cut_short(failure *why)
{
    return fail(why, FAILURE_TRUNCATED,
                "the file is truncated: a 7z file has its list of entries at the end");
}

/* `room` is what the file has behind its start header. */
static bool rebuild_start(const sevenzip_archive *self, uint64_t room, sevenzip_start *start,
                          failure *why)
{
    uint8_t tail[HEADER_SEARCH];
    const size_t searched = min_size(sizeof tail, room);
    if (!source_read(self->folders.file, self->folders.base + room - searched, tail, searched, why))
        return false;
    const size_t size = sevenzip_find_header((span){tail, searched});
    if (size == 0)
        return fail(why, FAILURE_TRUNCATED,
                    "this 7z file is truncated: its writer stopped before the list of entries");
    *start = (sevenzip_start){room - size, size, crc32_update(0, tail + searched - size, size)};
    if (self->base.in->settings.log != NULL)
        report_warning(self->base.in->settings.log,
                       "the start header is blank, so the list of entries was found by a search, "
                       "and its checksum is unknown");
    return true;
}

static bool read_stored_header(sevenzip_archive *self, failure *why)
{
    archive_input *in = self->base.in;
    volumes *file = &in->source->file;
    uint64_t offset;
    uint8_t bytes[SEVENZIP_START_SIZE];
    sevenzip_start start;
    if (!archive_input_make_seekable(in, why) || !find_start(in, &offset, why) ||
        !source_read(&file->source, offset, bytes, sizeof bytes, why))
        return false;
    self->folders.base = offset + sizeof bytes;
    const uint64_t room = file->size - min_u64(file->size, self->folders.base);
    if (!(sevenzip_start_is_blank(bytes) ? rebuild_start(self, room, &start, why)
                                         : sevenzip_parse_start(bytes, &start, why)))
        return false;
    if (start.header_offset > room || start.header_size > room - start.header_offset)
        return fail_cut_short(why);
    buffer *header = &self->stored_header;
    if (!check_header_size(self, start.header_size, why) ||
        !buffer_reserve(header, (size_t)start.header_size, why) ||
        !source_read(&file->source, self->folders.base + start.header_offset, header->data,
                     (size_t)start.header_size, why))
        return false;
    header->size = (size_t)start.header_size;
    if (crc32_update(0, header->data, header->size) != start.header_crc32)
        return fail(why, FAILURE_DAMAGED, "damaged: the 7z header fails its CRC-32 check");
    self->trailing_size = room - start.header_offset - start.header_size;
    if (self->trailing_size > 0 && in->settings.log != NULL)
        report_warning(in->settings.log,
                       "%" PRIu64 " bytes of other data follow the 7z archive, and were not read",
                       self->trailing_size);
    return true;
}

static sevenzip_parser parser_of(sevenzip_archive *self, const buffer *header, failure *why)
{
    return (sevenzip_parser){.fields = fields_of(span_of_buffer(header)),
                             .pool = &self->pool,
                             .memory_left = min_u64(self->folders.allowed.memory, MAX_INDEX_SIZE),
                             .why = why};
}

static bool decode_header(sevenzip_archive *self, const sevenzip_substream *holder, failure *why)
{
    self->header_folder = holder->folder;
    self->base.hides_names = holder->folder->is_encrypted;
    const unpack_settings settings = {.secret = self->keys.secret,
                                      .allowed = self->folders.allowed};
    content_map map;
    collector gather = collector_start(&self->decoded_header, holder->size);
    bool ok = map_start(&map, &self->base.in->source->file, &settings, why) &&
              check_header_size(self, holder->size, why) &&
              map_lone_stream(&map, &self->folders, holder, why);
    if (ok) {
        map_settle_password(&map, array_last(&map.contents));
        ok = map_read_content(&map, array_last(&map.contents), &gather.sink, why);
    }
    map_free(&map);
    if (!ok)
        failure_prefix(why, "the list of entries");
    return ok;
}

/* As in 7-Zip, the nameless entry of "dump.sql.7z" or "dump.sql.7z.001" is "dump.sql". */
static const char *name_for_the_nameless(sevenzip_archive *self, failure *why)
{
    const archive_source *from = self->base.in->source;
    if (strcmp(from->path, "-") == 0)
        return "stdin";
    const char *leaf = path_leaf(from->name);
    size_t length = strlen(leaf);
    const char *dot = strrchr(leaf, '.');
    if (dot != NULL && dot > leaf + strspn(leaf, "."))
        length = (size_t)(dot - leaf);
    /* Without a suffix to drop, the entry would take the archive's place. */
    char name[NAME_MAX + 2];
    snprintf(name, sizeof name, "%.*s%s", (int)min_size(length, NAME_MAX), leaf,
             leaf[length] == '\0' ? "~" : "");
    return arena_text(&self->pool, name, strlen(name), why);
}

/* The files of a folder are packed together, so each gets a share of its size. */
static uint64_t packed_share(const sevenzip_folder *folder, uint64_t raw_end)
{
    const uint64_t raw_size = sevenzip_folder_size(folder);
    uint64_t packed_size = 0;
    for (size_t i = 0; i < folder->pack_count; i++)
        packed_size += min_u64(folder->packs[i].size, INT64_MAX - packed_size);
    return raw_end >= raw_size
               ? packed_size
               : (uint64_t)((double)raw_end / (double)raw_size * (double)packed_size);
}

/* Sets what a listing shows. Files come in the order of their folders. */
static bool describe_methods(sevenzip_archive *self, failure *why)
{
    const sevenzip_folder *latest = NULL;
    const char *chain = "";
    uint64_t shared_out = 0;
    for (size_t i = 0; i < self->index.file_count; i++) {
        entry *described = &self->index.files[i].entry;
        const sevenzip_substream *content = self->index.files[i].content;
        described->packed_size = 0;
        described->method_name = store_codec.name;
        if (content == NULL)
            continue;
        if (latest == NULL || content->folder != latest) {
            const sevenzip_chain_name name = sevenzip_name_chain(content->folder);
            if (strcmp(name.text, chain) != 0 &&
                (chain = arena_text(&self->pool, name.text, strlen(name.text), why)) == NULL)
                return false;
            latest = content->folder;
            shared_out = 0;
        }
        const uint64_t reached = packed_share(latest, content->offset + content->size);
        described->method_name = chain;
        described->packed_size = reached - min_u64(shared_out, reached);
        shared_out = reached;
    }
    return true;
}

bool sevenzip_archive_read_index(sevenzip_archive *self, failure *why)
{
    if (self->has_index)
        return true;
    sevenzip_parser from = parser_of(self, &self->stored_header, why);
    const sevenzip_substream *holder = NULL;
    if (sevenzip_header_is_encoded(from.fields.rest)) {
        if (!sevenzip_parse_encoded_header(&from, &holder) || !decode_header(self, holder, why))
            return false;
        from = parser_of(self, &self->decoded_header, why);
    }
    const char *default_name = name_for_the_nameless(self, why);
    self->has_index =
        default_name != NULL && sevenzip_parse_header(&from, default_name, &self->index);
    if (!self->has_index && holder != NULL && !holder->checksum.is_known)
        return blame_password(password_use_of(holder->folder), why);
    return self->has_index && describe_methods(self, why);
}

archive_reader *sevenzip_archive_open(archive_input *in, failure *why)
{
    sevenzip_archive *self = NEW(sevenzip_archive, why);
    if (self == NULL)
        return NULL;
    self->base = (archive_reader){.in = in};
    keyring_start(&self->keys, in->settings.secret);
    self->folders = (folder_context){.file = &in->source->file.source,
                                     .codecs = in->settings.codecs,
                                     .keys = &self->keys,
                                     .allowed = in->settings.allowed};
    if (read_stored_header(self, why) &&
        (in->settings.log == NULL || sevenzip_archive_read_index(self, why)))
        return &self->base;
    sevenzip_archive_close(&self->base);
    return NULL;
}

void sevenzip_archive_close(archive_reader *base)
{
    sevenzip_archive *self = (sevenzip_archive *)base;
    keyring_wipe(&self->keys);
    buffer_free(&self->stored_header);
    buffer_free(&self->decoded_header);
    arena_free(&self->pool);
    free(self);
}

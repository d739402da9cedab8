#include "archiver/containers/all.h"
#include "archiver/containers/rar/describe.h"
#include "archiver/containers/sequential_reader.h"
#include "archiver/read/delivery.h"
#include "archiver/read/input/module.h"
#include "formats/foreign/foreign.h"
#include "formats/rar/block.h"
#include "formats/rar/content.h"

#include <stdlib.h>

typedef struct rar_stream {
    entry_stream base;
    rar_keyring keys;
    rar_index index;
    size_t count; /* of the members given so far */
    rar_content_reader content;
    rar_content_reader copies; /* goes back for a file copy, and leaves `content` where it is */
    buffer target;             /* of the current symbolic link */
    failure unchecked;
} rar_stream;

static bool get_password(void *secret, span *utf8, failure *why)
{
    return secret != NULL ? password_get(secret, false, utf8, why)
                          : fail(why, FAILURE_PASSWORD, "it is encrypted, and needs a password");
}

/* After a failure: whether the user has typed another password. */
static bool has_new_password(rar_keyring *keys, const failure *why)
{
    if (why->kind != FAILURE_PASSWORD || keys->context == NULL ||
        !password_try_again(keys->context))
        return false;
    rar_keyring_wipe(keys);
    return true;
}

/* RAR 3 has no check value, so there only the content shows a wrong password, when it is too late
 * to ask again. */
static bool check_password(rar_keyring *keys, const rar_encryption *how, failure *why)
{
    if (!how->has_password_check)
        return true;
    rar_key key;
    while (!rar_keyring_find(keys, how, &key, why)) {
        if (!has_new_password(keys, why))
            return false;
    }
    rar_key_wipe(&key);
    password_confirm(keys->context);
    return true;
}

static bool read_index(rar_stream *self, rar_file named, failure *why)
{
    while (!rar_index_read(&self->index, named, &self->keys, why)) {
        if (!has_new_password(&self->keys, why))
            return false;
        rar_index_free(&self->index);
    }
    if (self->keys.latest.cipher != RAR_CIPHER_NONE)
        password_confirm(self->keys.context);
    return true;
}

static const rar_decompressor *find_decompressor(unsigned version, failure *why)
{
    return version == RAR_VERSION_5
               ? module_find(FOREIGN_MODULE, RAR_DECOMPRESSOR_SYMBOL, "libarchive", why)
               : module_find("unarr.so", RAR_DECOMPRESSOR_SYMBOL, "libunarr", why);
}

/* libarchive is faster than libunarr, above all at starting a file. */
static const rar_decompressor *find_quick_decompressor(void)
{
    failure ignored;
    return module_find(FOREIGN_MODULE, QUICK_RAR_DECOMPRESSOR_SYMBOL, "libarchive", &ignored);
}

/* RAR 4 keeps a link's target as its content. It is worth reading for a listing unless that takes a
 * password or a solid run. Any failure shows when the content is asked for. */
static void look_up_target(rar_stream *self, size_t number)
{
    rar_member *member = &self->index.members.items[number];
    if (member->entry.type != ENTRY_SYMLINK || member->entry.link_target != NULL ||
        !member->is_stored || member->encryption.cipher != RAR_CIPHER_NONE)
        return;
    failure ignored;
    collector gather = collector_start(&self->target, PATH_MAX);
    if (rar_read_content(&self->content, number, &gather.sink, &ignored) && self->target.size > 0 &&
        memchr(self->target.data, '\0', self->target.size) == NULL &&
        self->target.size == member->entry.size)
        member->entry.link_target = arena_text(&self->index.pool, (const char *)self->target.data,
                                               self->target.size, &ignored);
}

/* A method has no name but that of the version of RAR that brought it. */
static const char *method_name_of(const rar_member *member)
{
    return member->is_stored || member->packed_size == 0 ? store_codec.name
           : member->version < RAR_VERSION_2             ? "rar1"
           : member->version < RAR_VERSION_3             ? "rar2"
           : member->version < RAR_VERSION_5             ? "rar3"
           : member->version < RAR_VERSION_7             ? "rar5"
                                                         : "rar7";
}

/* A copy shows the method of its original. */
static void describe_method(rar_index *index, size_t number)
{
    rar_member *member = &index->members.items[number];
    const size_t origin = member->origin != RAR_NO_ORIGIN ? member->origin : number;
    member->entry.method_name = method_name_of(&index->members.items[origin]);
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    rar_stream *self = (rar_stream *)base;
    *next = NULL;
    if (self->count == self->index.members.count) {
        *why = self->index.obstacle;
        /* An entry that was cut short has the same failure, which is then reported only once. */
        return why->kind == FAILURE_NONE || self->index.members.items[self->count - 1].lacks_end;
    }
    look_up_target(self, self->count);
    describe_method(&self->index, self->count);
    *next = &self->index.members.items[self->count++].entry;
    return true;
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    rar_stream *self = (rar_stream *)base;
    const size_t number = self->count - 1;
    const rar_member *member = &self->index.members.items[number];
    const size_t origin = member->origin;
    const entry *described = &member->entry;
    if (described->type == ENTRY_DIRECTORY)
        return true;
    if (described->link_target != NULL)
        return to->write(to, (const uint8_t *)described->link_target,
                         strlen(described->link_target), why);
    if (origin == RAR_NO_ORIGIN)
        return fail(why, FAILURE_DAMAGED,
                    "it is a copy of %s, which is no earlier file of the archive", member->copy_of);
    if (origin == number && described->size > 0 && !member->sums.has_crc32 &&
        !member->sums.has_hash)
        failure_set(&self->unchecked, FAILURE_UNCHECKED,
                    "some files have no checksum of a kind that pleat knows, and were not checked");
    return check_password(&self->keys, &self->index.members.items[origin].encryption, why) &&
           rar_read_content(origin == number ? &self->content : &self->copies, origin, to, why);
}

static bool finish(entry_stream *base, failure *why)
{
    const rar_stream *self = (rar_stream *)base;
    const rar_index *index = &self->index;
    *why = index->obstacle.kind != FAILURE_NONE        ? index->obstacle
           : index->missing_start.kind != FAILURE_NONE ? index->missing_start
           : index->missing_end.kind != FAILURE_NONE   ? index->missing_end
                                                       : self->unchecked;
    return why->kind == FAILURE_NONE;
}

static void close_stream(entry_stream *base)
{
    rar_stream *self = (rar_stream *)base;
    rar_content_reader_free(&self->content);
    rar_content_reader_free(&self->copies);
    rar_keyring_wipe(&self->keys);
    rar_index_free(&self->index);
    buffer_free(&self->target);
    free(self);
}

static entry_stream *open_stream(archive_input *in, failure *why)
{
    sfx_payload found = {SFX_RAR, 0};
    if (!archive_input_make_seekable(in, why) ||
        (in->format != FORMAT_RAR &&
         !archive_input_find_payload(in, archive_input_size(in), &found, why)) ||
        !(found.kind == SFX_RAR || fail(why, FAILURE_NOT_ARCHIVE, "not a RAR archive")))
        return NULL;
    rar_stream *self = NEW(rar_stream, why);
    if (self == NULL)
        return NULL;
    *self = (rar_stream){.base = {next_entry, read_content, finish, .close = close_stream},
                         .keys = {.get_password = get_password, .context = in->settings.secret},
                         .content = {&self->index, &self->keys, find_decompressor,
                                     .memory_limit = in->settings.allowed.memory,
                                     .find_quick_decompressor = find_quick_decompressor}};
    self->copies = self->content;
    const char *path = S_ISREG(in->source->status.st_mode) && strcmp(in->source->path, "-") != 0
                           ? in->source->path
                           : NULL;
    const rar_file named = {in->raw.from, archive_input_size(in), path, found.offset};
    if (read_index(self, named, why) && rar_describe_members(&self->index, &in->settings, why)) {
        self->base.hides_names = self->index.has_encrypted_headers;
        return &self->base;
    }
    close_stream(&self->base);
    return NULL;
}

/* RAR 4 and RAR 5 each have one cipher for their headers. */
static bool describe_format(archive_input *in, bool hides_names, archive_facts *facts, failure *why)
{
    uint8_t signature[RAR5_SIGNATURE_SIZE];
    if (!source_read(in->raw.from, facts->offset, signature, sizeof signature, why))
        return false;
    const bool is_rar5 = memcmp(signature, RAR5_SIGNATURE, sizeof signature) == 0;
    facts->format_version = is_rar5 ? 5 : 4;
    facts->cipher = !hides_names ? CIPHER_NONE : is_rar5 ? CIPHER_AES256 : CIPHER_AES128;
    facts->unread = "any comment or recovery record";
    return true;
}

static bool describe(archive_reader *self, archive_facts *facts, failure *why)
{
    const rar_index *index = &((rar_stream *)((sequential_reader *)self)->archive.entries)->index;
    /* Where a later volume was named, all were opened anew from the first. */
    const bool counts_named =
        index->extents.count == 0 || index->extents.items[0].offset <= index->named.size;
    if (index->others.parts.count > 0) {
        facts->parts = index->others.parts.count + counts_named;
        facts->size = index->others.size + (counts_named ? index->named.size : 0);
    }
    return describe_format(self->in, self->hides_names, facts, why);
}

/* Only the headers say whether another volume follows. */
static bool describe_locked(archive_input *in, archive_facts *facts, failure *why)
{
    facts->hides_parts = true;
    return describe_format(in, true, facts, why);
}

static const reader_calls reads = {.unpack = sequential_reader_unpack,
                                   .is_whole = sequential_reader_is_whole,
                                   .describe = describe,
                                   .describe_locked = describe_locked,
                                   .close = sequential_reader_close};

const container rar_container = {.name = "RAR", .open_entries = open_stream, .reads = &reads};

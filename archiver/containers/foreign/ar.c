/* A library may have many members of one name, which are different objects and not versions of one.
 * The last keeps the name, as with `ar x`, and the others are numbered: "a (1).o". So the archive
 * is read twice, first for its names. */
#include "formats/ar.h"

#include "archiver/containers/foreign/openers.h"
#include "archiver/names/name_table.h"
#include "archiver/read/input/legacy_names.h"

#include <inttypes.h>
#include <stdio.h>

/* Members can share one long name, so only names that differ take memory, up to this much. */
enum { MAX_NAMES_SIZE = 256 << 20 };

typedef struct namesakes {
    uint32_t left; /* of those that have not been given yet */
    uint32_t last_number;
} namesakes;

typedef struct ar_stream {
    entry_stream base;
    archive_input *in;
    ar_walk walk;
    name_decoder decoder;
    name_table names; /* to indexes of `groups` */
    ARRAY(namesakes) groups;
    arena name_pool;
    ar_member current;
    arena pool; /* of `current` */
} ar_stream;

static bool read_member(ar_stream *self, const entry **next, failure *why)
{
    ar_member *member = &self->current;
    *next = NULL;
    if (!ar_walk_next(&self->walk, member, why))
        return false;
    if (member->name.data == NULL)
        return true;
    *next = &member->entry;
    member->entry.metadata = member->owner.has_owner ? &member->owner : NULL;
    arena_free(&self->pool);
    return entry_set_name(&member->entry, legacy_names_as_told(&self->decoder, member->name),
                          member->entry.from_windows, &self->pool, why);
}

static namesakes *find_group(const ar_stream *self, const char *name, size_t length)
{
    const uint32_t *index = name_table_find(&self->names, name, length);
    return index != NULL ? &self->groups.items[*index] : NULL;
}

/* Whatever stops the walk here will stop the second one too. */
static bool count_names(ar_stream *self, failure *why)
{
    failure ignored;
    bool has_repeats = false;
    size_t names_size = 0;
    for (const entry *next;
         names_size < MAX_NAMES_SIZE && read_member(self, &next, &ignored) && next != NULL;) {
        namesakes *group = find_group(self, next->name, next->name_length);
        if (group != NULL) {
            group->left++;
            has_repeats = true;
            continue;
        }
        names_size += next->name_length;
        const char *name = arena_text(&self->name_pool, next->name, next->name_length, why);
        if (name == NULL || !array_push(&self->groups, ((namesakes){.left = 1}), why) ||
            !name_table_set(&self->names, name, next->name_length, (uint32_t)self->groups.count - 1,
                            why))
            return false;
    }
    if (has_repeats && self->in->settings.log != NULL)
        report_note(self->in->settings.log,
                    "some members have equal names, so all but the last of each are numbered");
    return true;
}

static bool number_member(ar_stream *self, namesakes *group, entry *member, failure *why)
{
    const char *dot = strrchr(member->name, '.');
    const char *suffix = dot != NULL && strchr(dot, '/') == NULL ? dot : "";
    const int stem = (int)(strlen(member->name) - strlen(suffix));
    const size_t room = member->name_length + sizeof " (4294967295)";
    char *name = arena_take(&self->pool, room, why);
    if (name == NULL)
        return false;
    do
        snprintf(name, room, "%.*s (%" PRIu32 ")%s", stem, member->name, ++group->last_number,
                 suffix);
    while (find_group(self, name, strlen(name)) != NULL);
    *member = entry_renamed(*member, name);
    return true;
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    ar_stream *self = (ar_stream *)base;
    if (!read_member(self, next, why))
        return false;
    namesakes *group = *next != NULL ? find_group(self, (*next)->name, (*next)->name_length) : NULL;
    if (group == NULL || group->left == 1)
        return true;
    group->left--;
    return number_member(self, group, &self->current.entry, why);
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    enum { CHUNK_SIZE = 128 << 10 };
    const ar_stream *self = (ar_stream *)base;
    input_seek(self->walk.in, self->current.offset);
    span bytes;
    for (uint64_t left = self->current.entry.size; left > 0; left -= bytes.size) {
        if (!input_take(self->walk.in, min_size(CHUNK_SIZE, left), &bytes, why) ||
            !to->write(to, bytes.data, bytes.size, why))
            return false;
    }
    return true;
}

static void start_walk(ar_stream *self)
{
    ar_walk_free(&self->walk);
    self->walk = (ar_walk){.in = self->in->content, .size = archive_input_size(self->in)};
}

static void close_stream(entry_stream *base)
{
    ar_stream *self = (ar_stream *)base;
    ar_walk_free(&self->walk);
    name_decoder_free(&self->decoder);
    name_table_free(&self->names);
    array_free(&self->groups);
    arena_free(&self->name_pool);
    arena_free(&self->pool);
    free(self);
}

entry_stream *ar_stream_open(archive_input *in, failure *why)
{
    ar_stream *self = NEW(ar_stream, why);
    if (self == NULL)
        return NULL;
    self->base = (entry_stream){next_entry, read_content, .close = close_stream};
    self->in = in;
    start_walk(self);
    if (!legacy_names_start(&self->decoder, &in->settings, why) || !count_names(self, why)) {
        close_stream(&self->base);
        return NULL;
    }
    start_walk(self);
    return &self->base;
}

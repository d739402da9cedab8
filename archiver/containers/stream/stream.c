#include "archiver/containers/all.h"
#include "archiver/containers/sequential_reader.h"
#include "archiver/names/paths.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct lone_file {
    entry_stream base;
    input *content;
    entry entry;
    char name[NAME_MAX + 8];
    bool was_given;
} lone_file;

/* "notes.txt.gz" holds "notes.txt", with the mode and time of the compressed file. */
static void describe(lone_file *self, const archive_source *from)
{
    const char *leaf = strcmp(from->path, "-") == 0 ? "stdin.gz" : path_leaf(from->name);
    const char *dot = strrchr(leaf, '.');
    const bool has_suffix = dot != NULL && dot != leaf && stream_is_suffix(dot);
    snprintf(self->name, sizeof self->name, "%.*s%s",
             (int)min_size(NAME_MAX, has_suffix ? (size_t)(dot - leaf) : strlen(leaf)), leaf,
             has_suffix ? "" : ".out");
    const bool is_file = S_ISREG(from->status.st_mode);
    self->entry = (entry){.name = self->name,
                          .name_length = (uint32_t)strlen(self->name),
                          .size = SIZE_UNKNOWN,
                          .packed_size = SIZE_UNKNOWN,
                          .mode = is_file ? from->status.st_mode & 0777 : 0666,
                          .mtime = from->status.st_mtime,
                          .has_mode = is_file,
                          .has_mtime = is_file};
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    (void)why;
    lone_file *self = (lone_file *)base;
    *next = self->was_given ? NULL : &self->entry;
    self->was_given = true;
    return true;
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    return input_pour(((lone_file *)base)->content, to, why);
}

static void close_stream(entry_stream *base)
{
    free(base);
}

static entry_stream *open_stream(archive_input *in, failure *why)
{
    lone_file *self = NEW(lone_file, why);
    if (self == NULL)
        return NULL;
    self->base =
        (entry_stream){next_entry, read_content, .close = close_stream, .is_one_file = true};
    self->content = in->content;
    describe(self, in->source);
    return &self->base;
}

const container stream_container = {
    .name = "a compressed file", .open_entries = open_stream, .reads = &sequential_reader_calls};

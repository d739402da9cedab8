/* A disc image, with ISO 9660, UDF or both. Its directories are read first, and then its files in
 * the order of their data. That takes an image that can seek, so any other is saved in TMPDIR. */
#include "archiver/codecs/coder/coder.h"
#include "archiver/containers/all.h"
#include "archiver/containers/disc/sides.h"
#include "archiver/containers/sequential_reader.h"
#include "archiver/read/input/legacy_names.h"

typedef struct plugin_inflater {
    inflater base;
    registry *codecs;
    const pleat_codec *deflate; /* found on first use */
    coder coder;
} plugin_inflater;

typedef struct disc_stream {
    entry_stream base;
    disc_image image;
    catalog all;
    size_t given; /* how many entries next() has handed out */
    plugin_inflater decoder;
} disc_stream;

static bool inflate(inflater *base, span coded, uint8_t *raw, size_t raw_size, failure *why)
{
    plugin_inflater *self = (plugin_inflater *)base;
    if (self->deflate == NULL)
        self->deflate = registry_find_name(self->codecs, "deflate", why);
    pleat_piece whole = piece_of(raw_size, true, true);
    return self->deflate != NULL &&
           coder_decode(&self->coder, self->deflate, &whole, coded, raw, why);
}

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    (void)why;
    disc_stream *self = (disc_stream *)base;
    *next =
        self->given < self->all.files.count ? &self->all.files.items[self->given++].entry : NULL;
    return true;
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    disc_stream *self = (disc_stream *)base;
    const disc_file *file = &self->all.files.items[self->given - 1];
    const entry *described = &file->entry;
    if (described->type == ENTRY_SYMLINK)
        return to->write(to, (const uint8_t *)described->link_target, (size_t)described->size, why);
    self->decoder.coder.entry_name = described->name;
    return iso_content_pour(self->image.bytes, &file->content, described->size, &self->decoder.base,
                            to, why);
}

static bool finish(entry_stream *base, failure *why)
{
    const failure *flaw = &((disc_stream *)base)->all.flaw;
    return flaw->kind == FAILURE_NONE || fail_as(why, flaw);
}

static void close_stream(entry_stream *base)
{
    disc_stream *self = (disc_stream *)base;
    coder_free(&self->decoder.coder);
    array_free(&self->all.files);
    name_decoder_free(&self->image.names);
    arena_free(&self->image.pool);
    free(self);
}

/* A compressed stream that breaks off may still hold some files, and will say so again at the end.
 * If it holds none, its fault is the one to name. */
static bool read_catalog(disc_stream *self, archive_input *in, failure *why)
{
    failure breakage;
    const bool is_whole = archive_input_spool_content(in, &breakage);
    if (!is_whole && (in->compression == NULL || !failure_is_damage(&breakage)))
        return fail_as(why, &breakage);
    self->image.bytes = in->content->from;
    self->image.size = archive_input_size(in);
    report *log = is_whole ? in->settings.log : NULL;
    if (!disc_read_sides(&self->all, &self->image, in->format == FORMAT_ISO, log, why))
        return !is_whole && fail_as(why, &breakage);
    legacy_names_report(&self->image.names, log);
    return true;
}

static entry_stream *open_disc(archive_input *in, failure *why)
{
    disc_stream *self = NEW(disc_stream, why);
    if (self == NULL)
        return NULL;
    self->base = (entry_stream){next_entry, read_content, finish, .close = close_stream};
    self->decoder = (plugin_inflater){
        {inflate}, in->settings.codecs, .coder = coder_start(in->settings.allowed.memory)};
    if (legacy_names_start(&self->image.names, &in->settings, why) && read_catalog(self, in, why))
        return &self->base;
    close_stream(&self->base);
    return NULL;
}

static bool describe(archive_reader *reader, archive_facts *facts, failure *why)
{
    const disc_stream *self = (disc_stream *)((sequential_reader *)reader)->archive.entries;
    FOR_EACH (file, &self->all.files) {
        if (file->entry.method == METHOD_DEFLATE)
            return plugin_list_add_method(&facts->plugins, self->decoder.codecs, &file->entry, why);
    }
    return true;
}

static const reader_calls reads = {.unpack = sequential_reader_unpack,
                                   .is_whole = sequential_reader_is_whole,
                                   .lacks_plugin = lacks_numbered_method,
                                   .describe = describe,
                                   .close = sequential_reader_close};

const container disc_container = {
    .name = "this format", .open_entries = open_disc, .reads = &reads};

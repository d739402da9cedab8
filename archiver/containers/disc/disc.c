/* A disc image has an ISO 9660 file system, a UDF one, or both. Where it has both they usually hold
 * the same files. Then the ISO side is read if Rock Ridge gives it modes and links, and otherwise
 * the UDF side, since plain ISO 9660 and Joliet cut names short. On some discs the ISO side is only
 * a note which says that the files are on the other. */
#include "archiver/containers/all.h"
#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/containers/sequential_reader.h"
#include "formats/udf/walk.h"

#include <stdlib.h>

typedef struct udf_stream {
    entry_stream base;
    udf_walk walk;
} udf_stream;

static bool next_entry(entry_stream *base, const entry **next, failure *why)
{
    return udf_walk_next(&((udf_stream *)base)->walk, next, why);
}

static bool read_content(entry_stream *base, sink *to, failure *why)
{
    return udf_walk_read_content(&((udf_stream *)base)->walk, to, why);
}

static void close_stream(entry_stream *base)
{
    udf_walk_free(&((udf_stream *)base)->walk);
    free(base);
}

static entry_stream *open_udf(archive_input *in, failure *why)
{
    udf_stream *self = NEW(udf_stream, why);
    if (self == NULL)
        return NULL;
    self->base = (entry_stream){next_entry, read_content, .close = close_stream};
    if (udf_walk_start(&self->walk, in->content->from, archive_input_size(in), why))
        return &self->base;
    close_stream(&self->base);
    return NULL;
}

static entry_stream *open_iso(archive_input *in, failure *why)
{
    input_seek(in->content, 0);
    return libarchive_stream_begin(libarchive_stream_new(sizeof(libarchive_stream), in, why),
                                   FORMAT_ISO, why);
}

typedef struct census {
    uint64_t files;
    uint64_t largest;
    bool has_modes;
    failure obstacle;
} census;

static census take_census(entry_stream_opener *open, archive_input *in)
{
    census found = {0};
    failure why;
    entry_stream *entries = open(in, &why);
    bool ok = entries != NULL;
    for (const entry *next; ok && (ok = entries->next(entries, &next, &why)) && next != NULL;) {
        found.files += next->type != ENTRY_DIRECTORY;
        found.has_modes |= next->has_mode;
        found.largest = max_u64(found.largest, next->type == ENTRY_FILE ? next->size : 0);
    }
    if (!ok)
        found.obstacle = why;
    if (entries != NULL)
        entries->close(entries);
    return found;
}

static bool is_udf_fuller(const census *udf, const census *iso)
{
    if (udf->files > iso->files || udf->largest > iso->largest)
        return true;
    return udf->obstacle.kind == FAILURE_NONE &&
           (iso->obstacle.kind != FAILURE_NONE || (udf->files == iso->files && !iso->has_modes));
}

static entry_stream *open_fuller_side(archive_input *in, failure *why)
{
    census udf = take_census(open_udf, in);
    const census iso = take_census(open_iso, in);
    if (is_udf_fuller(&udf, &iso))
        return open_udf(in, why);
    entry_stream *entries = open_iso(in, why);
    if (entries != NULL && udf.obstacle.kind != FAILURE_NONE) {
        failure_prefix(&udf.obstacle, "the image's UDF side may hold more files");
        ((libarchive_stream *)entries)->flaw = udf.obstacle;
    }
    return entries;
}

static entry_stream *open_disc(archive_input *in, failure *why)
{
    if (in->compression == NULL && !archive_input_make_seekable(in, why))
        return NULL;
    /* A stream that breaks off this early will say so again. */
    input_fill(in->content, UDF_HEAD_SIZE, why);
    if (in->format == FORMAT_ISO && !udf_is_announced(input_at_hand(in->content)))
        return open_iso(in, why);
    if (!archive_input_spool_content(in, why))
        return NULL;
    return in->format == FORMAT_ISO ? open_fuller_side(in, why) : open_udf(in, why);
}

const container disc_container = {
    .name = "this format", .open_entries = open_disc, .reads = &sequential_reader_calls};

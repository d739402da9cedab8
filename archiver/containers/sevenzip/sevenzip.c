#include "archiver/containers/all.h"
#include "archiver/containers/sevenzip/map.h"
#include "archiver/containers/sevenzip/reader.h"
#include "archiver/containers/sevenzip/writer.h"
#include "archiver/read/indexed/unpack.h"

static bool map_content(archive_reader *base, content_map *map, failure *why)
{
    sevenzip_archive *self = (sevenzip_archive *)base;
    return sevenzip_archive_read_index(self, why) &&
           map_chosen_files(map, &self->folders, &self->index, why);
}

static bool unpack(archive_reader *base, const unpack_settings *settings, consumer *to,
                   failure *why)
{
    content_map map;
    const bool ok = map_start(&map, &base->in->source->file, settings, why) &&
                    map_content(base, &map, why) &&
                    unpack_indexed(&map, to, &((sevenzip_archive *)base)->pool, why);
    map_free(&map);
    return ok;
}

/* Opening has checked the headers at both ends. One that stands behind other data may well be an
 * entry, in a part of a split archive. */
static bool is_whole(archive_reader *base)
{
    return base->in->format == FORMAT_7Z || ((sevenzip_archive *)base)->trailing_size == 0;
}

static const reader_calls reads = {.open = sevenzip_archive_open,
                                   .unpack = unpack,
                                   .is_whole = is_whole,
                                   .map_content = map_content,
                                   .close = sevenzip_archive_close};

const container sevenzip_container = {.name = "7z",
                                      .abilities = CAN_SEEK | IS_FOR_SENDING | CAN_ENCRYPT |
                                                   HIDES_NAMES | CAN_MIX_METHODS,
                                      .default_method = "xz",
                                      .reads = &reads,
                                      .writes = &sevenzip_writer_calls};

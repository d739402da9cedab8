#include "archiver/containers/all.h"
#include "archiver/containers/sevenzip/map.h"
#include "archiver/containers/sevenzip/reader.h"
#include "archiver/containers/sevenzip/writer.h"
#include "archiver/read/indexed/unpack.h"
#include "formats/sevenzip/methods.h"

#include <inttypes.h>
#include <stdio.h>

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

/* False for a method that is built in, and so needs no plugin. */
static bool find_plugin(registry *codecs, const sevenzip_method *known, needed_plugin *plugin)
{
    const plugin_kind kind = known->kind == SEVENZIP_KIND_FILTER ? PLUGIN_FILTER : PLUGIN_CODEC;
    const bool is_read = known->kind == SEVENZIP_KIND_CODEC || known->kind == SEVENZIP_KIND_FILTER;
    *plugin = (needed_plugin){known->name, kind,
                              is_read && plugin_is_installed(codecs, kind, known->name)};
    return is_read || known->kind == SEVENZIP_KIND_FOREIGN;
}

static bool lacks_plugin(archive_reader *base, const entry *coded)
{
    sevenzip_chain_name chain;
    snprintf(chain.text, sizeof chain.text, "%s", coded->method_name);
    for (char *rest = chain.text; rest != NULL;) {
        const sevenzip_method *known = sevenzip_method_of_name(strsep(&rest, "+"));
        needed_plugin used;
        if (known == NULL ||
            (find_plugin(base->in->settings.codecs, known, &used) && !used.is_installed))
            return true;
    }
    return false;
}

static bool list_plugins(plugin_list *list, registry *codecs, const sevenzip_folder *folder,
                         failure *why)
{
    for (size_t i = 0; i < folder->coder_count; i++) {
        const sevenzip_method *known = sevenzip_method_of_id(folder->coders[i].method);
        short_text id;
        snprintf(id.text, sizeof id.text, "0x%" PRIX64, folder->coders[i].method);
        needed_plugin used = {id.text, PLUGIN_CODEC, false};
        if ((known == NULL || find_plugin(codecs, known, &used)) &&
            !plugin_list_add(list, used, why))
            return false;
    }
    return true;
}

static bool describe(archive_reader *base, archive_facts *facts, failure *why)
{
    const sevenzip_archive *self = (sevenzip_archive *)base;
    registry *codecs = base->in->settings.codecs;
    const sevenzip_streams *streams = &self->index.streams;
    facts->cipher = base->hides_names ? CIPHER_AES256 : CIPHER_NONE;
    bool ok = true;
    for (size_t i = 0; ok && i < streams->folder_count; i++)
        ok = list_plugins(&facts->plugins, codecs, &streams->folders[i], why);
    return ok && (self->header_folder == NULL ||
                  list_plugins(&facts->plugins, codecs, self->header_folder, why));
}

/* 7z has one cipher. */
static bool describe_locked(archive_input *in, archive_facts *facts, failure *why)
{
    (void)in;
    (void)why;
    facts->cipher = CIPHER_AES256;
    return true;
}

static const reader_calls reads = {.open = sevenzip_archive_open,
                                   .unpack = unpack,
                                   .is_whole = is_whole,
                                   .map_content = map_content,
                                   .lacks_plugin = lacks_plugin,
                                   .describe = describe,
                                   .describe_locked = describe_locked,
                                   .close = sevenzip_archive_close};

const container sevenzip_container = {.name = "7z",
                                      .abilities = CAN_SEEK | IS_FOR_SENDING | CAN_ENCRYPT |
                                                   HIDES_NAMES | CAN_MIX_METHODS,
                                      .default_method = "xz",
                                      .reads = &reads,
                                      .writes = &sevenzip_writer_calls};

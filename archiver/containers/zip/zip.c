#include "archiver/containers/all.h"
#include "archiver/containers/zip/entry_decoder.h"
#include "archiver/containers/zip/packer.h"
#include "archiver/containers/zip/reader.h"

static bool unpack(archive_reader *self, const unpack_settings *settings, consumer *to,
                   failure *why)
{
    return unpack_zip(&((zip_archive *)self)->zip, settings, to, why);
}

static bool opens_with(archive_reader *self, const entry *encrypted, span secret)
{
    return zip_entry_opens_with(&((zip_archive *)self)->zip, (const zip_entry *)encrypted, secret);
}

static bool describe(archive_reader *self, archive_facts *facts, failure *why)
{
    const zip_reader *zip = &((zip_archive *)self)->zip;
    /* APPNOTE 8.5.3: the first part of a split archive begins with a signature of its own. */
    enum { SPLIT_SIGNATURE_SIZE = 4 };
    const bool has_prefix =
        self->in->format != FORMAT_ZIP && zip->data_start > SPLIT_SIGNATURE_SIZE;
    facts->offset = has_prefix ? zip->data_start : 0;
    bool ok = true;
    for (size_t i = 0; ok && i < zip->count; i++)
        ok = plugin_list_add_method(&facts->plugins, self->in->settings.codecs,
                                    &zip->entries[i].entry, why);
    return ok;
}

static const reader_calls reads = {.open = zip_archive_open,
                                   .unpack = unpack,
                                   .is_whole = zip_archive_is_whole,
                                   .map_content = zip_map_content,
                                   .lacks_plugin = lacks_numbered_method,
                                   .describe = describe,
                                   .close = zip_archive_close};

const container zip_container = {
    .name = "ZIP",
    .abilities = CAN_SEEK | CAN_ENCRYPT | CAN_MIX_METHODS | CAN_CHOOSE_CHECKSUM | KEEPS_COMMENT |
                 SPANS_PARTS | IS_FOR_SENDING,
    .recognition = RECOGNISE_IF_ASKED,
    .reads = &reads,
    .writes = &zip_writer_calls,
    .updates = &(const update_calls){zip_archive_read_catalog, opens_with},
};

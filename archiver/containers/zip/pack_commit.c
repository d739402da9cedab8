/* The packer's last stage: results go into the archive, in order. */
#include "archiver/containers/zip/pack_job.h"
#include "archiver/write/disk.h"
#include "formats/base/crc32.h"
#include "formats/zip/copy.h"
#include "formats/zip/pleat_field.h"

#include <unistd.h>

static bool note_written(packer *pack, const entry *written, size_t record, failure *why)
{
    if (!plugin_needs_add(&pack->needs, written, why))
        return false;
    if (!pack->settings.may_reuse_names || record > UINT32_MAX)
        return true;
    const uint32_t *earlier = name_table_find(&pack->records, written->name, written->name_length);
    if (earlier != NULL)
        zip_unlist_entry(&pack->zip, *earlier);
    return name_table_set(&pack->records, written->name, written->name_length, (uint32_t)record,
                          why);
}

static bool copy_member(packer *pack, zip_member original, failure *why)
{
    if (original.member == NULL)
        return true;
    return (original.new_name != NULL
                ? zip_copy_renamed(&pack->zip, original.zip, original.member, original.new_name,
                                   why)
                : zip_copy_entry(&pack->zip, original.zip, original.member, why)) &&
           plugin_needs_add(&pack->needs, &original.member->entry, why);
}

/* ZIP has no hard links, so the name gets a copy of the payload that is already in the archive. */
static bool commit_link(packer *pack, pack_item *item, size_t own_record, failure *why)
{
    const char *target = item->entry.link_target;
    const uint32_t *record = name_table_find(&pack->records, target, strlen(target));
    if (record != NULL)
        return zip_repeat_entry(&pack->zip, &item->entry, *record, why) &&
               note_written(pack, &item->entry, own_record, why);
    failure_set(&item->outcome, FAILURE_REFUSED,
                "left out: it is a hard link to %s, which was not packed", target);
    return true;
}

static bool commit_item(packer *pack, const pack_job *job, pack_item *item, failure *why)
{
    const size_t record = pack->zip.directory.size;
    if (item->is_packed)
        return zip_write_entry(&pack->zip, &item->entry, job->coded.data + item->payload_at, why) &&
               note_written(pack, &item->entry, record, why);
    if (item->entry.type == ENTRY_HARDLINK)
        return commit_link(pack, item, record, why);
    return copy_member(pack, item->copy, why);
}

static bool commit_batch(packer *pack, pack_job *job, failure *why)
{
    for (pack_item *item = job->items; item < job->items + job->count; item++) {
        if (!commit_item(pack, job, item, why))
            return false;
        report_entry(pack->settings.log, &item->entry, &item->outcome);
    }
    report_advance(pack->settings.log, job->bytes);
    return true;
}

static bool begin(packer *pack, const pack_job *job, const pleat_codec *codec, failure *why)
{
    open_entry *open = &pack->open;
    open->entry = job->items->entry;
    open->entry.method = (uint16_t)codec->id;
    open->entry.method_name = codec->name;
    open->coded_size = 0;
    open->index.size = 0;
    open->joint = (pleat_joint){0};
    open->is_begun = true;
    const bool can_start_over = job->fd >= 0 && pack->zip.out->seekable;
    if (!zip_begin_entry(&pack->zip, &open->entry, codec != &store_codec && !can_start_over, why))
        return false;
    open->entry.size = 0;
    open->entry.crc32 = 0;
    if (open->entry.cipher == CIPHER_NONE)
        return true;
    uint8_t header[CIPHER_HEADER_MAX];
    zip_cipher_create(&open->cipher, job->items->password, header);
    return output_write(pack->zip.out, header, sizeof header, why);
}

static bool write_piece(packer *pack, buffer *coded, size_t raw_size, uint32_t crc32, failure *why)
{
    open_entry *open = &pack->open;
    const indexed_piece piece = {.raw_size = raw_size, .coded_size = coded->size, .crc32 = crc32};
    open->entry.crc32 = crc32_concatenate(open->entry.crc32, crc32, raw_size);
    open->entry.size += raw_size;
    open->coded_size += coded->size;
    if (open->entry.cipher != CIPHER_NONE)
        zip_cipher_encrypt(&open->cipher, coded->data, coded->size);
    return output_write(pack->zip.out, coded->data, coded->size, why) &&
           piece_index_add(&open->index, &piece, why);
}

static bool write_coded_piece(packer *pack, pack_job *job, failure *why)
{
    if (job->how.codec == &store_codec)
        return write_piece(pack, &job->raw, job->raw.size, job->crc32, why);
    span follows;
    return join_piece(&job->how, pack->open.entry.name, &job->piece, &pack->open.joint, &follows,
                      why) &&
           buffer_append(&job->coded, follows.data, follows.size, why) &&
           write_piece(pack, &job->coded, job->raw.size, job->crc32, why);
}

/* The file did not shrink after all. The probe makes that rare, so this need not be fast. */
static bool start_over_stored(packer *pack, pack_job *job, failure *why)
{
    open_entry *open = &pack->open;
    const entry coded = open->entry;
    const size_t step = min_size(job->how.block_size, store_codec.max_block_size);
    if (!zip_drop_entry(&pack->zip, why) || !begin(pack, job, &store_codec, why))
        return false;
    for (uint64_t at = 0; at < coded.size; at += step) {
        if (!disk_read_piece(job->fd, at, min_size(step, coded.size - at), &job->raw, why)) {
            open->outcome = *why;
            return why->kind != FAILURE_NO_MEMORY;
        }
        if (!write_piece(pack, &job->raw, job->raw.size,
                         crc32_update(0, job->raw.data, job->raw.size), why))
            return false;
    }
    if (open->entry.crc32 != coded.crc32)
        failure_set(&open->outcome, FAILURE_CHANGED,
                    "left out: the file changed while it was being packed");
    return true;
}

static bool end(packer *pack, pack_job *job, failure *why)
{
    open_entry *open = &pack->open;
    open->entry.packed_size = open->coded_size + zip_cipher_overhead(open->entry.cipher);
    open->entry.digest = pack->settings.adds_digests ? job->items->digest : NULL;
    if (open->entry.cipher != CIPHER_NONE) {
        uint8_t tag[CIPHER_TAG_SIZE];
        zip_cipher_put_tag(&open->cipher, tag);
        if (!output_write(pack->zip.out, tag, sizeof tag, why))
            return false;
    }

    const size_t record = pack->zip.directory.size;
    const bool is_one_piece = (job->piece.flags & PLEAT_PIECE_FIRST) != 0;
    const span index = {open->index.data, is_one_piece ? 0 : open->index.size};
    return zip_end_entry(&pack->zip, &open->entry, index, why) &&
           note_written(pack, &open->entry, record, why);
}

static bool close_entry(packer *pack, pack_job *job, failure *why)
{
    open_entry *open = &pack->open;
    const bool should_be_stored = open->outcome.kind == FAILURE_NONE &&
                                  open->entry.method != METHOD_STORE &&
                                  open->coded_size >= open->entry.size;
    if (should_be_stored && job->fd >= 0 && pack->zip.out->seekable &&
        !start_over_stored(pack, job, why))
        return false;
    bool is_kept = open->outcome.kind == FAILURE_NONE;
    if (is_kept && job->fd >= 0)
        disk_note_change(job->fd, job->items->file, open->entry.size, &open->outcome);
    if (job->items->copy.member != NULL && disk_change_keeps_old(&open->outcome))
        is_kept = false;
    if (is_kept) {
        if (!end(pack, job, why))
            return false;
    } else if ((open->is_begun && !zip_drop_entry(&pack->zip, why)) ||
               !copy_member(pack, job->items->copy, why)) {
        return false;
    } else if (job->fd < 0) {
        return true; /* whoever pushed the content has said why it broke off */
    }
    report_entry(pack->settings.log, is_kept ? &open->entry : &job->items->entry, &open->outcome);
    return true;
}

static bool commit_piece(packer *pack, pack_job *job, failure *why)
{
    open_entry *open = &pack->open;
    if (job->piece.flags & PLEAT_PIECE_FIRST) {
        open->outcome.kind = FAILURE_NONE;
        open->is_begun = false;
    }
    if (open->outcome.kind == FAILURE_NONE && !job->items->is_packed)
        open->outcome = job->items->outcome;
    if (open->outcome.kind == FAILURE_NONE &&
        !((open->is_begun || begin(pack, job, job->how.codec, why)) &&
          write_coded_piece(pack, job, why)))
        return false;
    report_advance(pack->settings.log, job->piece.raw_size);
    return !(job->piece.flags & PLEAT_PIECE_LAST) || close_entry(pack, job, why);
}

void pack_commit(void *context, void *job_memory, unsigned worker)
{
    (void)worker;
    packer *pack = context;
    pack_job *job = job_memory;
    failure why;
    if (!halt_is_raised(&pack->stop) &&
        !(job->count > 0 ? commit_batch(pack, job, &why) : commit_piece(pack, job, &why)))
        halt_raise(&pack->stop, &why);
    if (job->count == 0 && job->fd >= 0 && (job->piece.flags & PLEAT_PIECE_LAST))
        close(job->fd);
}

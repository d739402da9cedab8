/* Cuts what the packer is given into jobs. All of this runs on the submitting thread. */
#include "archiver/containers/zip/pack_job.h"
#include "archiver/write/disk.h"
#include "archiver/write/probe.h"
#include "archiver/write/specialist.h"
#include "formats/base/memory_io.h"
#include "formats/zip/pleat_field.h"

#include <unistd.h>

enum { MAX_GROWN_PIECE = 8 << 20 };

static pack_job *claim(packer *pack)
{
    pack_job *job = pipeline_claim(pack->line);
    job->count = 0;
    job->bytes = 0;
    job->raw.size = 0;
    job->coded.size = 0;
    return job;
}

void submit_batch(packer *pack)
{
    if (pack->batch != NULL)
        pipeline_submit(pack->line);
    pack->batch = NULL;
}

/* Android maps an APK's resource table, and whatever else was stored, straight from the file. */
static const method_choice *choice_for(const packer *pack, const entry *described,
                                       zip_member replaced)
{
    if (pack->zip.aligns_stored &&
        (strcmp(described->name, APK_RESOURCES) == 0 ||
         (replaced.member != NULL && replaced.member->entry.method == METHOD_STORE)))
        return &pack->only_store;
    return method_plan_choose(pack->settings.methods, described->name);
}

/* Links are not encrypted, because libarchive would take the ciphertext for the target. */
static void start_item(const packer *pack, pack_item *item, const entry *described,
                       const disk_file *file, zip_member copy)
{
    item->entry = pack_normalise(&pack->settings, *described);
    item->entry.digest = NULL;
    item->entry.metadata = NULL;
    item->entry.cipher = pack->base.password.data != NULL && described->type == ENTRY_FILE
                             ? CIPHER_AES256
                             : CIPHER_NONE;
    item->file = file;
    item->copy = copy;
    item->choice = file != NULL || copy.member == NULL ? choice_for(pack, described, copy) : NULL;
    item->password = pack->base.password;
    item->is_packed = false;
    item->outcome.kind = FAILURE_NONE;
}

static pack_item *add_item(packer *pack, const entry *described, const disk_file *file,
                           zip_member copy)
{
    if (pack->batch == NULL)
        pack->batch = claim(pack);
    pack_item *item = &pack->batch->items[pack->batch->count++];
    start_item(pack, item, described, file, copy);
    pack->batch->bytes += described->size;
    return item;
}

static bool submit_if_full(packer *pack, failure *why)
{
    if (pack->batch->count == BATCH_ITEMS || pack->batch->bytes >= pack->batch_bytes)
        submit_batch(pack);
    return halt_check(&pack->stop, why);
}

bool submit_copy(packer *pack, zip_member original, failure *why)
{
    const entry copied = entry_renamed(original.member->entry, original.new_name);
    add_item(pack, &copied, NULL, original);
    return submit_if_full(pack, why);
}

/* Content that cannot be read will fail in earnest later. Lack of memory stops the packer. */
static bool read_start(packer *pack, source *content, size_t size)
{
    buffer *bytes = &pack->workers->raw;
    failure why;
    bytes->size = 0;
    if (!buffer_reserve(bytes, size, &why))
        halt_raise(&pack->stop, &why);
    else if (source_read(content, 0, bytes->data, size, &why))
        bytes->size = size;
    return bytes->size > 0;
}

/* The content must be longer than whole_limit(). One that cannot be read is not recognised. */
static bool find_specialist(packer *pack, const entry *described, const method_choice *choice,
                            source *content, method *how)
{
    return choice->specialist_count > 0 && read_start(pack, content, PLEAT_HEAD_SIZE) &&
           specialist_recognise(
               choice,
               (file_head){described->name, span_of_buffer(&pack->workers->raw), described->size},
               pack->settings.allowed.memory, how);
}

/* An entry has one method, so a specialist gets all the parts if it does well on the first. Else
 * the codec of `how` becomes NULL. */
static bool try_first_part(packer *pack, const entry *described, const method_choice *choice,
                           source *content, method *how, failure *why)
{
    pack_worker *worker = pack->workers;
    buffer coded = {0};
    worker->coder.entry_name = described->name;
    const bool ok =
        !read_start(pack, content, how->block_size) ||
        specialist_encode(&worker->coder,
                          (specialist_task){choice, how, span_of_buffer(&worker->raw), 0}, &coded,
                          &worker->trial, why);
    how->codec = coded.size > 0 ? how->codec : NULL;
    buffer_free(&coded);
    return ok;
}

/* Pieces grow for an entry that would otherwise have too many for an index. */
static bool choose_method(packer *pack, const entry *described, const method_choice *choice,
                          source *content, uint64_t size, bool is_incompressible, method *how,
                          failure *why)
{
    pack->workers->coder.entry_name = described->name;
    if (!choose_on_samples(pack->workers, choice, content, size, &is_incompressible, how, why))
        return false;
    /* In a pipe the size comes after the data, and Java finds that end only in deflate's blocks. */
    if (is_incompressible && !pack->zip.out->seekable && choice->count == 1 &&
        choice->candidates->codec->id == METHOD_DEFLATE)
        how->level = how->codec->min_level;
    else if (is_incompressible)
        *how = pack->stored;
    const size_t largest = min_size(MAX_GROWN_PIECE, codec_max_block_size(how->codec));
    while (described->size != SIZE_UNKNOWN &&
           described->size / how->block_size >= INDEX_MAX_PIECES && 2 * how->block_size <= largest)
        how->block_size *= 2;
    return true;
}

static pack_job *claim_piece(packer *pack, const method *how, uint64_t offset, size_t size,
                             bool is_last)
{
    submit_batch(pack);
    pack_job *job = claim(pack);
    job->how = *how;
    job->how.file.position = offset;
    job->bytes = offset;
    job->piece = piece_of(size, offset == 0, is_last);
    job->fd = -1;
    return job;
}

static bool add_whole_file(packer *pack, const entry *described, const disk_file *file,
                           zip_member fallback, failure *why)
{
    /* A file that fills a batch by itself goes alone, so that no slot ever holds two such. */
    if (file->size >= pack->batch_bytes)
        submit_batch(pack);
    add_item(pack, described, file, fallback);
    return submit_if_full(pack, why);
}

/* A file that cannot be sampled will fail in earnest when its pieces are read. */
static bool choose_for_file(packer *pack, const entry *described, const method_choice *choice,
                            source *content, method *how, failure *why)
{
    const bool is_incompressible =
        !choice_only_stores(choice) && probe_source_is_incompressible(content, described->size);
    return choose_method(pack, described, choice, content, described->size, is_incompressible, how,
                         why);
}

static bool add_large_file(packer *pack, const entry *described, const disk_file *file,
                           zip_member fallback, failure *why)
{
    const int fd = disk_open(&pack->settings, file, why);
    if (fd < 0) {
        add_item(pack, described, file, fallback)->outcome = *why;
        return submit_if_full(pack, why);
    }
    volumes content = volumes_of(fd, 0, described->size);
    const method_choice *choice = choice_for(pack, described, fallback);
    method how;
    const bool is_recognised = find_specialist(pack, described, choice, &content.source, &how);
    if (is_recognised && file->size <= how.block_size) {
        close(fd);
        return add_whole_file(pack, described, file, fallback, why);
    }
    if ((is_recognised && !try_first_part(pack, described, choice, &content.source, &how, why)) ||
        ((!is_recognised || how.codec == NULL) &&
         !choose_for_file(pack, described, choice_general(choice), &content.source, &how, why))) {
        close(fd);
        return false;
    }
    for (uint64_t at = 0, is_last = false; !is_last; at += how.block_size) {
        const size_t size = min_size(how.block_size, file->size - at);
        is_last = at + size == file->size || halt_is_raised(&pack->stop);
        pack_job *job = claim_piece(pack, &how, at, size, is_last);
        job->fd = fd;
        start_item(pack, job->items, described, file, fallback);
        pipeline_submit(pack->line);
    }
    return halt_check(&pack->stop, why);
}

bool submit_file(archive_writer *self, const disk_file *file, const entry *replaces, failure *why)
{
    packer *pack = (packer *)self;
    const zip_member fallback = {pack->old, (const zip_entry *)replaces, NULL};
    const entry described = disk_file_entry(file);
    if (described.type == ENTRY_FILE &&
        file->size > whole_limit(choice_for(pack, &described, fallback)))
        return add_large_file(pack, &described, file, fallback, why);
    return add_whole_file(pack, &described, file, fallback, why);
}

static bool add_whole_content(packer *pack, const entry *described, span content, failure *why)
{
    entry sized = *described;
    sized.size = content.size;
    pack_item *item = add_item(pack, &sized, NULL, (zip_member){0});
    item->raw_at = pack->batch->raw.size;
    if (!buffer_append(&pack->batch->raw, content.data, content.size, why))
        halt_raise(&pack->stop, why);
    return submit_if_full(pack, why);
}

static bool submit_pushed(packer *pack, size_t size, bool is_last, bool is_whole, failure *why)
{
    pushed_content *pushed = &pack->pushed;
    pack_job *job = claim_piece(pack, &pushed->how, pushed->submitted, size, is_last);
    start_item(pack, job->items, &pushed->entry, NULL, (zip_member){0});
    job->items->outcome.kind = is_whole ? FAILURE_NONE : FAILURE_DAMAGED;
    if (!buffer_append(&job->raw, pushed->pending.data, size, why))
        halt_raise(&pack->stop, why);
    pipeline_submit(pack->line);
    pushed->submitted += size;
    pushed->pending.size -= size;
    memmove(pushed->pending.data, pushed->pending.data + size, pushed->pending.size);
    return halt_check(&pack->stop, why);
}

/* For content that has passed its limit. Sets the method for its pieces; or raises the limit, if a
 * specialist wants more at once. */
static bool choose_for_pushed(packer *pack, pushed_content *pushed, failure *why)
{
    const method_choice *choice = choice_for(pack, &pushed->entry, (zip_member){0});
    span_source head = span_source_of(span_of_buffer(&pushed->pending));
    method how;
    if (find_specialist(pack, &pushed->entry, choice, &head.source, &how)) {
        pushed->whole_limit = how.block_size;
        if (head.bytes.size <= how.block_size)
            return true;
        if (!try_first_part(pack, &pushed->entry, choice, &head.source, &how, why))
            return false;
        pushed->how = how;
    }
    return pushed->how.codec != NULL ||
           choose_method(pack, &pushed->entry, choice_general(choice), &head.source,
                         whole_limit(choice), false, &pushed->how, why);
}

/* A piece is submitted only when another byte comes, since the last piece must be flagged. */
static bool push(sink *self, const uint8_t *data, size_t size, failure *why)
{
    pushed_content *pushed = (pushed_content *)self;
    packer *pack = pushed->pack;
    buffer *pending = &pushed->pending;
    bool ok = buffer_append(pending, data, size, why);
    if (ok && pushed->how.codec == NULL && pending->size > pushed->whole_limit)
        ok = choose_for_pushed(pack, pushed, why);
    while (ok && pushed->how.codec != NULL && pending->size > pushed->how.block_size)
        ok = submit_pushed(pack, pushed->how.block_size, false, true, why);
    if (!ok)
        halt_raise(&pack->stop, why);
    return ok;
}

sink *open_pushed_content(archive_writer *self, const entry *described, failure *why)
{
    (void)why;
    packer *pack = (packer *)self;
    pack->pushed =
        (pushed_content){.sink = {push},
                         .pack = pack,
                         .entry = *described,
                         .whole_limit = whole_limit(choice_for(pack, described, (zip_member){0})),
                         .pending = {pack->pushed.pending.data, 0, pack->pushed.pending.capacity}};
    return &pack->pushed.sink;
}

bool close_pushed_content(archive_writer *self, bool is_whole, failure *why)
{
    packer *pack = (packer *)self;
    const pushed_content *pushed = &pack->pushed;
    const span rest = span_of_buffer(&pushed->pending);
    if (pushed->how.codec != NULL)
        return submit_pushed(pack, rest.size, true, is_whole, why);
    return is_whole ? add_whole_content(pack, &pushed->entry, rest, why)
                    : halt_check(&pack->stop, why);
}

bool submit_content(archive_writer *self, const entry *described, span content, failure *why)
{
    packer *pack = (packer *)self;
    if (content.size <= whole_limit(choice_for(pack, described, (zip_member){0})))
        return add_whole_content(pack, described, content, why);
    return push(open_pushed_content(self, described, why), content.data, content.size, why) &&
           close_pushed_content(self, true, why);
}

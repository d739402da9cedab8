/* The packer's life, from planning its threads to the archive's last byte. */
#include "archiver/containers/zip/packer.h"

#include "archiver/containers/zip/pack_job.h"
#include "archiver/containers/zip/reader.h"
#include "archiver/write/specialist.h"
#include "formats/zip/rename.h"
#include "formats/zip/spanning.h"

#include <inttypes.h>
#include <stdalign.h>
#include <stdlib.h>
#include <strings.h>

enum { MIN_BATCH_BYTES = 16 << 10, BATCHES_PER_THREAD = 16, WORTH_THREADS = 256 << 10 };

static memory_need memory_need_of(const pack_settings *settings)
{
    memory_need needs = {0};
    for (size_t i = 0; i < settings->methods->count; i++) {
        const method_choice *choice = choice_general(&settings->methods->choices[i]);
        needs.per_thread =
            max_u64(needs.per_thread, contest_workspace(choice, settings->largest_size));
        for (const method *how = choice->candidates; how < choice->candidates + choice->count;
             how++) {
            const size_t piece = min_size(how->block_size, max_u64(settings->largest_size, 1));
            needs.per_slot = max_u64(needs.per_slot, 2 * (uint64_t)piece);
        }
    }
    return needs;
}

/* A specialist leaves a file alone that would not fit into the memory, so this is never too much.
 */
static memory_need with_specialists(memory_need needs, const pack_settings *settings)
{
    for (size_t i = 0; i < settings->methods->count; i++) {
        const method_choice *choice = &settings->methods->choices[i];
        for (size_t k = 0; k < choice->specialist_count; k++) {
            const method *how = &choice->specialists[k];
            const size_t part = min_size(how->block_size, max_u64(settings->largest_size, 1));
            needs.per_thread = max_u64(needs.per_thread, specialist_memory(how, part));
            needs.per_slot = max_u64(needs.per_slot, part);
        }
    }
    return needs;
}

static void free_job(void *job)
{
    buffer_free(&((pack_job *)job)->raw);
    buffer_free(&((pack_job *)job)->coded);
}

static bool start_threads(packer *pack, failure *why)
{
    resources allowed = pack->settings.allowed;
    /* Copying is one thread's work, and handing it around costs more than a little coding does. */
    if (pack->old != NULL && pack->settings.size_to_code < WORTH_THREADS)
        allowed.threads = 1;
    memory_need needs = memory_need_of(&pack->settings);
    if (needs.per_thread + needs.per_slot > allowed.memory)
        return fail_with_remedy(why, FAILURE_LIMIT, REMEDY_MORE_MEMORY_OR_SMALLER_BLOCK,
                                "even one thread needs %" PRIu64 " MiB for this method",
                                ((needs.per_thread + needs.per_slot) >> 20) + 1);
    needs = with_specialists(needs, &pack->settings);
    needs.per_thread += BATCH_BYTES + KEPT_BYTES;
    needs.per_slot = max_u64(needs.per_slot, BATCH_BYTES);
    const thread_plan fitting = resources_fit(allowed, needs);

    pack->batch_bytes = pack->settings.total_size / fitting.threads / BATCHES_PER_THREAD;
    pack->batch_bytes = min_u64(max_u64(pack->batch_bytes, MIN_BATCH_BYTES), BATCH_BYTES);
    pack->workers = calloc(fitting.threads, sizeof *pack->workers);
    if (pack->workers == NULL)
        return fail_memory(why);
    for (; pack->threads < fitting.threads; pack->threads++)
        pack->workers[pack->threads].coder = coder_start(allowed.memory);
    const pipeline_plan plan = {
        .stages = {{pack_encode, false}, {pack_digest, true}, {pack_commit, true}},
        .context = pack,
        .threads = fitting.threads,
        .slots = fitting.slots,
        .job_size = sizeof(pack_job),
        .free_job = free_job,
    };
    pack->line = pipeline_start(&plan, why);
    return pack->line != NULL;
}

static void free_packer(archive_writer *self)
{
    packer *pack = (packer *)self;
    halt_raise(&pack->stop, &(failure){.kind = FAILURE_REFUSED}); /* jobs in flight do nothing */
    pipeline_stop(pack->line);
    for (unsigned i = 0; i < pack->threads; i++) {
        coder_free(&pack->workers[i].coder);
        buffer_free(&pack->workers[i].raw);
        buffer_free(&pack->workers[i].trial);
        buffer_free(&pack->workers[i].kept);
    }
    free(pack->workers);
    buffer_free(&pack->pushed.pending);
    buffer_free(&pack->open.index);
    zip_cipher_wipe(&pack->open.cipher);
    name_table_free(&pack->records);
    plugin_needs_free(&pack->needs);
    zip_writer_free(&pack->zip);
    free(pack);
}

static bool is_apk(const char *path, const zip_reader *old)
{
    const char *suffix = strrchr(path, '.');
    bool found = suffix != NULL && strcasecmp(suffix, ".apk") == 0;
    for (size_t i = 0; !found && i < old->count; i++)
        found = strcmp(old->entries[i].entry.name, APK_RESOURCES) == 0;
    return found;
}

/* What stands in front of the old entries, such as a self-extractor, stays. */
static bool continue_old(packer *pack, failure *why)
{
    const zip_reader *old = pack->old;
    pack->zip.aligns_stored = is_apk(pack->settings.path, old);
    if (old->end < old->file->size)
        report_warning(pack->settings.log,
                       "%" PRIu64 " bytes of other data behind the archive are dropped",
                       old->file->size - old->end);
    return output_copy(pack->zip.out, old->file, 0, old->data_start, why);
}

static archive_writer *start(const pack_settings *settings, archive_reader *old, output *out,
                             failure *why)
{
    packer *pack = NEW(packer, why);
    if (pack == NULL)
        return NULL;
    *pack = (packer){.base = {.can_link = out->seekable},
                     .settings = *settings,
                     .old = old != NULL ? &((zip_archive *)old)->zip : NULL,
                     .stored = method_default(&store_codec),
                     .only_store = {.candidates = &pack->stored, .count = 1},
                     .zip = {.out = out,
                             .in_utc = settings->is_reproducible,
                             .revisits_entries = settings->may_reuse_names}};
    if (start_threads(pack, why) && (old == NULL || continue_old(pack, why)) &&
        (out->parts == NULL || zip_span_begin(out, why)))
        return &pack->base;
    free_packer(&pack->base);
    return NULL;
}

static bool keep(archive_writer *self, const entry *kept, const disk_file *file, failure *why)
{
    (void)file;
    packer *pack = (packer *)self;
    return submit_copy(pack, (zip_member){pack->old, (const zip_entry *)kept, NULL}, why);
}

/* A salvaged entry has no central header to copy. */
static bool can_copy(const entry *original, const char *prefix)
{
    return ((const zip_entry *)original)->record != NULL &&
           (prefix == NULL || zip_can_prepend(prefix));
}

static bool copy(archive_writer *self, archive_reader *from, const entry *original,
                 const char *new_name, failure *why)
{
    return submit_copy(
        (packer *)self,
        (zip_member){&((zip_archive *)from)->zip, (const zip_entry *)original, new_name}, why);
}

static bool drain(archive_writer *self, failure *why)
{
    packer *pack = (packer *)self;
    submit_batch(pack);
    pipeline_drain(pack->line);
    return halt_check(&pack->stop, why) && output_flush(pack->zip.out, why);
}

static bool finish(archive_writer *self, span comment, write_totals *totals, failure *why)
{
    packer *pack = (packer *)self;
    if (!drain(self, why) || !zip_finish(&pack->zip, comment, why))
        return false;
    *totals = (write_totals){
        .entries = pack->zip.count, .archive_size = pack->zip.out->position, .needs = &pack->needs};
    return true;
}

const writer_calls zip_writer_calls = {
    .start = start,
    .add_file = submit_file,
    .keep = keep,
    .can_copy = can_copy,
    .copy = copy,
    .add_content = submit_content,
    .open_content = open_pushed_content,
    .close_content = close_pushed_content,
    .drain = drain,
    .finish = finish,
    .free = free_packer,
};

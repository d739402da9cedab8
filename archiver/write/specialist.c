#include "archiver/write/specialist.h"

#include "archiver/codecs/coder/contest.h"
#include "archiver/codecs/registry/invoke.h"
#include "archiver/pipeline/crash.h"
#include "archiver/write/probe.h"

#include <inttypes.h>

/* "best" tries its other methods on parts up to this size, as it does on entries. */
enum { CONTEST_LIMIT = 4 << 20 };

uint64_t specialist_memory(const method *how, size_t part_size)
{
    return 2 * (uint64_t)part_size + min_u64(encoding_workspace(how, part_size), INT64_MAX);
}

void plugin_drops_out(halt *fault, const char *name, failure *cause)
{
    if (cause->kind == FAILURE_NO_MEMORY)
        cause->kind = FAILURE_LIMIT;
    failure_prefix(cause, name);
    if (fault != NULL)
        halt_raise(fault, cause);
}

static void pass_over(const method *how, const char *name, failure *cause)
{
    plugin_drops_out(codec_installation(how->codec)->fault, name, cause);
}

/* The name of the first field that recognise() has left out of its range; or NULL. */
static const char *field_out_of_range(const method *how, const recognising_part *part)
{
    if (how->file.part_size < BLOCK_SIZE_MIN ||
        how->file.part_size > codec_max_block_size(how->codec))
        return "part_size";
    for (size_t i = 0; i < option_count(part->options); i++) {
        if (how->file.options[i] < part->options[i]->min ||
            how->file.options[i] > part->options[i]->max)
            return part->options[i]->name;
    }
    return NULL;
}

/* A specialist without a recogniser was named for this file, and so takes it. */
static bool ask_recogniser(method *how, file_head head)
{
    const recognising_part part = method_recogniser(how->codec);
    int64_t *options = how->options + part.first_option;
    const size_t options_size = option_count(part.options) * sizeof *options;
    how->file = (pleat_file){.size = sizeof how->file,
                             .part_size = (uint32_t)how->block_size,
                             .file_size = head.file_size};
    memcpy(how->file.options, options, options_size);
    if (part.calls == NULL)
        return true;

    const crash_site caller = crash_site_set((crash_site){.entry = head.name});
    const bool is_recognised = invoke_recognise(
        &part, &how->file, (span){head.bytes.data, min_size(head.bytes.size, PLEAT_HEAD_SIZE)});
    crash_site_set(caller);
    const char *wrong = is_recognised ? field_out_of_range(how, &part) : NULL;
    if (wrong != NULL) {
        failure cause;
        failure_set(&cause, FAILURE_FAULTY,
                    "the method %s is faulty: its recogniser sets %s out of range; test it with "
                    "'pleat check-codec %s FILE'",
                    part.name, wrong, part.origin.file);
        pass_over(how, head.name, &cause);
        return false;
    }
    memcpy(options, how->file.options, options_size);
    how->block_size = how->file.part_size;
    how->file.size = sizeof how->file;
    how->file.position = 0;
    return is_recognised;
}

/* A file of unknown size may well be short, so its parts shrink to what fits. */
static bool fit_memory(method *how, file_head head, uint64_t memory)
{
    uint64_t needed;
    while ((needed = specialist_memory(how, min_size(how->block_size, head.file_size))) > memory &&
           head.file_size == SIZE_UNKNOWN && how->block_size / 2 >= BLOCK_SIZE_MIN)
        how->block_size /= 2;
    if (needed <= memory)
        return true;
    failure cause;
    failure_set(&cause, FAILURE_LIMIT, "%s needs %" PRIu64 " MiB", how->codec->name,
                (needed >> 20) + 1);
    cause.remedy = REMEDY_MORE_MEMORY;
    pass_over(how, head.name, &cause);
    return false;
}

bool specialist_recognise(const method_choice *choice, file_head head, uint64_t memory, method *how)
{
    for (size_t i = 0; head.bytes.size > 0 && i < choice->specialist_count; i++) {
        *how = choice->specialists[i];
        how->verifies = how->may_drop_out = true;
        if (ask_recogniser(how, head) && fit_memory(how, head, memory))
            return true;
    }
    return false;
}

/* The bundled specialists beat the general methods by far, except where a file repeats itself, as a
 * loop of sound does, or has few values, as a telephone recording does. Nothing is known of others.
 */
static bool has_rival(specialist_task task)
{
    return !codec_installation(task.how->codec)->origin.is_bundled ||
           (task.choice->is_contest && task.raw.size <= CONTEST_LIMIT) ||
           probe_finds_few_values(task.raw) || probe_finds_repeats(task.raw);
}

/* A specialist that the user named has only to shrink a part. Of several parts it may have declined
 * some, which are then stored, so there it must beat the general method too. */
static bool find_size_to_beat(coder *self, specialist_task task, buffer *scratch, size_t *size,
                              failure *why)
{
    *size = task.raw.size;
    if (task.choice->general != NULL && task.raw.size <= task.how->block_size)
        return true;
    buffer coded = {0};
    method winner;
    bool ok = !has_rival(task) || contest_run(self, choice_general(task.choice), task.raw, &coded,
                                              scratch, &winner, why);
    if (!ok && why->kind == FAILURE_NO_MEMORY) {
        pass_over(task.how, self->entry_name, why);
        ok = true;
    }
    if (coded.size > 0)
        *size = coded.size;
    *size -= min_size(*size, task.overhead);
    buffer_free(&coded);
    return ok;
}

bool specialist_encode(coder *self, specialist_task task, buffer *out, buffer *scratch,
                       failure *why)
{
    const size_t start = out->size;
    size_t to_beat = 0;
    if (!coder_encode_all(self, task.how, task.raw, out, NULL, why))
        pass_over(task.how, self->entry_name, why);
    else if (out->size - start < task.raw.size &&
             !find_size_to_beat(self, task, scratch, &to_beat, why))
        return false;
    if (out->size - start >= to_beat)
        out->size = start;
    return true;
}

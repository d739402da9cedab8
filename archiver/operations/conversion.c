#include "archiver/operations/conversion.h"

#include "archiver/names/paths.h"
#include "archiver/ui/text.h"

#include <time.h>

void newest_time_add(newest_time *newest, const entry *seen)
{
    if (seen->has_mtime && (!newest->is_known || seen->mtime > newest->time))
        *newest = (newest_time){true, seen->mtime};
}

/* Passes on the result of a step for the new archive. Its failure is recorded, and ends the run. */
static bool or_abort(converter *self, bool ok, failure *why)
{
    if (!ok && self->fatal.kind == FAILURE_NONE)
        self->fatal = *why;
    if (!ok)
        why->kind = FAILURE_LIMIT;
    return ok;
}

static const container *target_of(const converter *self)
{
    return self->out.format->container;
}

/* The name in the new archive. That of a source's root is empty, unless it gets an entry. */
static const char *new_name(converter *self, entry named, failure *why)
{
    char *clean = arena_take(&self->names, (size_t)named.name_length + 1, why);
    size_t length;
    if (clean == NULL || !name_to_path(&named, 0, clean, &length, why))
        return NULL;
    if (length > 0)
        return prefix_apply(&self->out.prefix, clean, &self->names, why);
    /* A root that comes late replaces the made-up entry, where a format has use for its owner. */
    const bool has_prefix = self->out.prefix.path != NULL;
    if (named.type != ENTRY_DIRECTORY ||
        !(writing_records_dot(&self->out) || (has_prefix && !self->has_prefix_folders)))
        return clean;
    return has_prefix ? self->out.prefix.path : ".";
}

/* Sets `current`. The writer needs names that outlive the source, and always a mode and a time. */
static bool describe(converter *self, const entry *original, failure *why)
{
    entry *current = &self->current;
    *current = *original;
    if (original->type == ENTRY_SPECIAL && !container_has(target_of(self), KEEPS_SPECIAL_FILES))
        return fail(why, FAILURE_REFUSED, "skipped: %s cannot hold a device node, FIFO or socket",
                    target_of(self)->name);
    if (original->name_length > MAX_NAME_LENGTH)
        return fail(why, FAILURE_REFUSED, "the name is longer than %d bytes", MAX_NAME_LENGTH);
    current->name = new_name(self, *original, why);
    if (current->name == NULL ||
        (original->type == ENTRY_HARDLINK &&
         (current->link_target = new_name(self, entry_named(original->link_target), why)) == NULL))
        return false;
    current->name_length = (uint32_t)strlen(current->name);
    if (!current->has_mode)
        current->mode &= 0755;
    if (!current->has_mtime)
        current->mtime = time(NULL);
    return true;
}

static admission claim_name(converter *self, const entry *original, failure *why)
{
    if (!describe(self, original, why))
        return ADMIT_REFUSED;
    if (original->type == ENTRY_HARDLINK &&
        !(self->out.writer->can_link &&
          merged_names_has_own(&self->taken, self->current.link_target))) {
        losses_add(&self->lost, original, target_of(self));
        return ADMIT_AS_FILE;
    }
    const admission verdict = merged_names_claim(&self->taken, &self->current, why);
    self->has_claimed = verdict == ADMIT;
    return !self->has_claimed ||
                   or_abort(self, writing_review_name(&self->out, self->current.name, why), why)
               ? verdict
               : ADMIT_REFUSED;
}

/* Call it before the writer gets an entry. The prefix's folders wait for the first, whose time they
 * take, so an archive for which no entry can be read stays empty. */
static bool prepare_writer(converter *self, failure *why)
{
    const name_prefix *prefix = &self->out.prefix;
    archive_writer *writer = self->out.writer;
    writer->password = carried_password(&self->protection, &self->current);
    for (size_t i = 0; !self->has_prefix_folders && i < prefix->depth; i++) {
        const entry folder = prefix_folder_entry(prefix->folders[i], self->current.mtime);
        if (strcmp(folder.name, self->current.name) != 0 &&
            !or_abort(self, self->out.calls->add_content(writer, &folder, (span){0}, why), why))
            return false;
    }
    self->has_prefix_folders = true;
    return true;
}

static bool copy(converter *self, const entry *original, failure *why)
{
    const writing *out = &self->out;
    const char *new_name = self->out.prefix.path != NULL ? self->current.name : NULL;
    return prepare_writer(self, why) &&
           or_abort(
               self,
               out->calls->copy(out->writer, self->route.from->reader, original, new_name, why),
               why);
}

static admission admit(consumer *base, entry_request *request, failure *why)
{
    converter *self = (converter *)base;
    const entry *original = request->entry;
    self->has_claimed = false;
    self->to_copy = NULL;
    newest_time_add(&self->newest, original);
    if (!or_abort(self,
                  carry_over_entry(&self->protection, self->route.from->reader, original, why),
                  why))
        return ADMIT_REFUSED;
    const admission verdict = claim_name(self, original, why);
    if (verdict != ADMIT)
        return verdict;
    if (!can_copy_as_stored(&self->route, original)) {
        losses_add(&self->lost, original, target_of(self));
        request->omits_holes = container_has(target_of(self), KEEPS_HOLES);
        return ADMIT;
    }
    if (!can_check_copy(&self->route, original)) {
        self->unchecked_copies++;
    } else if (!self->are_plain_copies_sound || original->cipher != CIPHER_NONE) {
        self->to_copy = original;
        return ADMIT;
    }
    return copy(self, original, why) ? ADMIT_NOT : ADMIT_REFUSED;
}

static bool take(consumer *base, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    (void)worker;
    (void)request;
    converter *self = (converter *)base;
    if (self->to_copy != NULL)
        return copy(self, self->to_copy, why);
    return prepare_writer(self, why) &&
           or_abort(self,
                    self->out.calls->add_content(self->out.writer, &self->current, content, why),
                    why);
}

static sink *open_content(consumer *base, unsigned worker, const entry_request *request,
                          failure *why)
{
    (void)worker;
    converter *self = (converter *)base;
    if (self->to_copy != NULL)
        return &null_sink;
    if (request->may_exceed_size)
        self->current.size = SIZE_UNKNOWN;
    if (!prepare_writer(self, why))
        return NULL;
    sink *to = self->out.calls->open_content(self->out.writer, &self->current, why);
    return or_abort(self, to != NULL, why) ? to : NULL;
}

static bool close_content(consumer *base, sink *to, bool is_sound, failure *why)
{
    (void)to;
    converter *self = (converter *)base;
    if (self->to_copy != NULL)
        return !is_sound || copy(self, self->to_copy, why);
    return or_abort(self, self->out.calls->close_content(self->out.writer, is_sound, why), why);
}

static bool abort_for_missing_entry(converter *self)
{
    failure why;
    return or_abort(
        self, fail(&why, FAILURE_REFUSED, "nothing was written, since an entry would be missing"),
        &why);
}

/* A failed entry gives up its name, since a later source may have a sound copy. An entry that the
 * system failed to read may be readable next time, so the run does not go on without it. Nor
 * does a history get a version that lacks what the right password would give. */
static void note_outcome(consumer *base, const entry *described, const failure *outcome)
{
    (void)described;
    converter *self = (converter *)base;
    if (outcome->kind != FAILURE_NONE && self->has_claimed)
        merged_names_release(&self->taken, &self->current);
    if (outcome->kind == FAILURE_SYSTEM || outcome->kind == FAILURE_NO_MEMORY ||
        (outcome->kind == FAILURE_PASSWORD && self->out.intent == WRITE_UPDATE))
        abort_for_missing_entry(self);
}

/* The new archive gets the first comment that any source has. */
static bool take_comment(converter *self, span own, failure *why)
{
    buffer *comment = &self->comment;
    if (comment->size == 0 && container_has(target_of(self), KEEPS_COMMENT))
        return buffer_append(comment, own.data, own.size, why);
    self->lost.has[LOSS_COMMENTS] |= own.size > 0 && !spans_equal(own, span_of_buffer(comment));
    return true;
}

static bool check_history(converter *self, const archive_reader *from, bool is_in_place,
                          failure *why)
{
    session *work = self->out.work;
    if (version_count(from) <= 1 || has_option(work->given, OPTION_AT))
        return true;
    if (is_in_place)
        return fail(why, FAILURE_REFUSED,
                    "its older versions would be lost; give --at -1 if the newest is enough");
    report_warning(work->log, "only its newest version is converted%s",
                   self->out.intent != WRITE_UPDATE ? "; --at chooses another" : "");
    return true;
}

bool converter_take(converter *self, const char *path, failure *why)
{
    reading in;
    writing *out = &self->out;
    const report *log = out->work->log;
    const uint64_t earlier_problems = log->problems;
    merged_names_next_source(&self->taken);
    self->route = (copy_route){out, &in.from, self->out.prefix.path};
    bool ok = reading_open(&in, out->work, path,
                           archive_file_is(&out->target, path) ? out->target.lock : -1,
                           (text_list){0}, why);
    const bool is_in_place = ok && archive_file_replaces(&out->target, &in.from.source.status);
    ok = ok && check_history(self, in.from.reader, is_in_place, why) &&
         or_abort(self, carry_over_source(&self->protection, in.from.reader, why), why) &&
         take_comment(self, in.from.reader->comment, why);
    self->are_plain_copies_sound = ok && check_plain_copies(&self->route, &in);
    ok = ok && reading_run(&in, &self->consumer, why) &&
         (out->calls->drain == NULL || or_abort(self, out->calls->drain(out->writer, why), why));
    /* No archive is replaced by a conversion of itself that lacks something. */
    ok = ok && self->fatal.kind == FAILURE_NONE &&
         (log->problems == earlier_problems || !is_in_place || abort_for_missing_entry(self));
    if (!ok)
        writing_stop(&self->out);
    else if (self->unchecked_copies > 0)
        report_warning(out->work->log,
                       "%s copied without a check, for lack of a password or a plugin",
                       format_entries(self->unchecked_copies).text);
    self->unchecked_copies = 0;
    if (self->fatal.kind != FAILURE_NONE) {
        session_set_archive(self->out.work, out->settings.path, "standard output");
        *why = self->fatal;
    }
    reading_close(&in);
    self->route.from = NULL;
    return ok;
}

bool converter_begin(converter *self, failure *why)
{
    writing *out = &self->out;
    self->consumer = (consumer){.admit = admit,
                                .take = take,
                                .open = open_content,
                                .close = close_content,
                                .finished = note_outcome,
                                .is_ordered = true,
                                .counts_itself = true};
    self->protection = (carried_protection){.out = out, .lost = &self->lost};
    out->settings.may_reuse_names = true;
    /* Whether a source is encrypted shows only when its turn comes. */
    out->settings.scratch = SCRATCH_SECRET;
    out->work->allowed.threads = 1;
    return writing_begin(out, why);
}

void converter_next_version(converter *self)
{
    self->comment.size = 0;
    self->newest = (newest_time){0};
    merged_names_free(&self->taken);
    arena_free(&self->names);
}

void converter_close(converter *self, exit_status status)
{
    const session *work = self->out.work;
    const archive_reader *old = self->out.old.from.reader;
    for (loss kind = LOSS_ENCRYPTION; kind <= LOSS_HIDDEN_LINKS; kind++)
        self->lost.has[kind] &= !self->out.settings.protection.decrypts;
    if (status != EXIT_NOTHING_DONE && self->out.writer != NULL) {
        if (has_option(work->given, OPTION_PASSWORD_FILE) && !self->protection.has_encrypted &&
            !work->has_signed_with_password && !has_option(work->given, OPTION_ENCRYPT) &&
            old == NULL)
            report_note(work->log, "the password was not used; --encrypt encrypts the new archive");
        losses_report(&self->lost, target_of(self), work->log);
    }
    writing_close(&self->out);
    converter_next_version(self);
    buffer_free(&self->comment);
}

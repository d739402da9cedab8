#include "archiver/operations/reading.h"
#include "archiver/ui/listing.h"
#include "formats/base/digest.h"

/* The consumer for `list`. It decodes an entry only for a digest or size that is not recorded. */
typedef struct lister {
    consumer consumer;
    sink measure;
    listing list;
    entry measured;
    digest_state digest;
} lister;

static admission admit(consumer *self, entry_request *request, failure *why)
{
    (void)why;
    listing *list = &((lister *)self)->list;
    const entry *described = request->entry;
    if (described->size == SIZE_UNKNOWN ||
        (list->form == LIST_DIGESTS && described->type == ENTRY_FILE && described->digest == NULL))
        return ADMIT;
    listing_add(list, described);
    return ADMIT_NOT;
}

static bool measure(sink *self, const uint8_t *data, size_t size, failure *why)
{
    (void)why;
    lister *owner = (lister *)((char *)self - offsetof(lister, measure));
    if (owner->list.form == LIST_DIGESTS)
        digest_update(&owner->digest, data, size);
    owner->measured.size += size;
    return true;
}

static sink *start_measuring(consumer *self, unsigned worker, const entry_request *request,
                             failure *why)
{
    (void)worker;
    (void)why;
    lister *owner = (lister *)self;
    owner->measured = *request->entry;
    owner->measured.size = 0;
    digest_start(&owner->digest);
    return &owner->measure;
}

static bool list_measured(consumer *self, sink *to, bool is_sound, failure *why)
{
    (void)to;
    (void)why;
    lister *owner = (lister *)self;
    uint8_t digest[DIGEST_SIZE];
    digest_finish(&owner->digest, digest);
    entry measured = owner->measured;
    measured.digest = owner->list.form == LIST_DIGESTS ? digest : NULL;
    if (is_sound)
        listing_add(&owner->list, &measured);
    return true;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    sink *to = start_measuring(self, worker, request, why);
    return measure(to, content.data, content.size, why) && list_measured(self, to, true, why);
}

static listing_form form_of(const arguments *given)
{
    return has_option(given, OPTION_JSON)      ? LIST_JSON
           : has_option(given, OPTION_DIGESTS) ? LIST_DIGESTS
           : has_option(given, OPTION_VERBOSE) ? LIST_VERBOSE
                                               : LIST_TABLE;
}

static exit_status run(session *work)
{
    lister show = {.consumer = {.admit = admit,
                                .take = take,
                                .open = start_measuring,
                                .close = list_measured,
                                .is_ordered = true,
                                .counts_itself = true},
                   .measure = {measure}};
    failure why;
    const bool may_decode =
        form_of(work->given) == LIST_DIGESTS || has_option(work->given, OPTION_MEMORY);
    if (may_decode && !session_prepare_work(work, &why))
        return terminal_fatal(&work->terminal, &why);
    work->allowed.threads = 1; /* so that lines come in the archive's order */
    reading in;
    bool ok = reading_open_operands(&in, work, &why);
    if (ok) {
        const bool has_plugins = container_has(archive_container(&in.from), CAN_MIX_METHODS);
        listing_begin(&show.list, form_of(work->given), &work->json,
                      has_plugins ? &work->codecs : NULL);
        ok = reading_run(&in, &show.consumer, &why);
        listing_end(&show.list, in.from.reader->comment);
        if (show.list.missing_count > 0 && show.list.form != LIST_JSON)
            report_note(
                work->log,
                "! marks a method whose plugin is not installed: %s cannot be extracted here",
                format_entries(show.list.missing_count).text);
    }
    reading_close(&in);
    return ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
}

const command list_command = {
    .name = "list",
    .alias = "l",
    .operands = "ARCHIVE [PATTERN...]",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Show what an archive holds",
    .examples = "  pleat list project.zip '*.c'\n"
                "  pleat list project.zip --digests | b2sum -l 256 -c\n",
    .main_options = {OPTION_VERBOSE, OPTION_JSON, OPTION_DIGESTS, OPTION_EXCLUDE, OPTION_ENCODING,
                     OPTION_SALVAGE, OPTION_AT},
    .other_options = {SELECTION_OPTIONS, OPTION_PASSWORD_FILE, KEY_OPTIONS},
    .empty_json = {{"entries", JSON_EMPTY_ARRAY}},
    .run = run,
};

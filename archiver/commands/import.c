#include "archiver/names/paths.h"
#include "archiver/operations/conversion.h"
#include "archiver/operations/version_text.h"
#include "archiver/ui/text.h"

#include <inttypes.h>

typedef struct import_source {
    const char *path;
    archive_version version; /* only its number, its time and its label */
    size_t position;         /* on the command line */
} import_source;

typedef struct importer {
    converter convert;
    ARRAY(import_source) sources;
} importer;

typedef struct date_finder {
    consumer consumer;
    newest_time newest;
} date_finder;

static admission note_time(consumer *base, entry_request *request, failure *why)
{
    (void)why;
    newest_time_add(&((date_finder *)base)->newest, request->entry);
    return ADMIT_NOT;
}

/* A source without any time, such as an empty one, is as old as its file. */
static int64_t date_of(const importer *self, const char *path, newest_time newest)
{
    const pack_settings *settings = &self->convert.out.settings;
    struct stat status;
    if (has_option(self->convert.out.work->given, OPTION_DATE))
        return settings->mark.date;
    return newest.is_known                                      ? newest.time
           : strcmp(path, "-") != 0 && stat(path, &status) == 0 ? status.st_mtime
                                                                : settings->started.tv_sec;
}

/* What is wrong with single entries is said when the source is read again. */
static bool find_date(importer *self, import_source *each, failure *why)
{
    session *work = self->convert.out.work;
    date_finder finder = {.consumer = {.admit = note_time, .counts_itself = true}};
    terminal silent;
    terminal_start_muted(&silent);
    report *log = work->log;
    reading in;
    work->log = &silent.log;
    const bool ok = reading_open(&in, work, each->path, -1, (text_list){0}, why) &&
                    (S_ISREG(in.from.source.status.st_mode) || self->sources.count == 1 ||
                     fail(why, FAILURE_REFUSED,
                          "it cannot be read twice, to find its date; import it by itself")) &&
                    reading_unpack(&in, &finder.consumer, why);
    reading_close(&in);
    work->log = log;
    terminal_status(&silent);
    each->version.time = date_of(self, each->path, finder.newest);
    return ok;
}

/* The file's own name; or as much of its path as fits, if that name would not do for --at. */
static version_label label_of(const text_list *operands, size_t index)
{
    const char *path = operands->items[index];
    const char *name = path_leaf(path);
    for (size_t i = 1; i < operands->count; i++)
        name =
            i != index && strcmp(path_leaf(operands->items[i]), path_leaf(path)) == 0 ? path : name;
    name += strlen(name) - min_size(strlen(name), VERSION_LABEL_MAX);
    version_label label = {""};
    if (strcmp(path, "-") != 0)
        snprintf(label.text, sizeof label.text, "%s%s", is_version_number(name) ? "./" : "", name);
    return label;
}

static int compare_by_date(const void *a, const void *b)
{
    const import_source *first = a;
    const import_source *second = b;
    if (first->version.time != second->version.time)
        return first->version.time < second->version.time ? -1 : 1;
    return first->position < second->position ? -1 : 1;
}

static bool list_sources(importer *self, failure *why)
{
    const writing *out = &self->convert.out;
    session *work = out->work;
    const text_list *operands = &work->given->operands;
    if (operands->count > 2 && mark_is_set(&out->settings.mark))
        return fail(why, FAILURE_REFUSED, "--label and --date are for a single source");
    for (size_t i = 1; i < operands->count; i++) {
        const import_source added = {operands->items[i],
                                     {.label = has_option(work->given, OPTION_LABEL)
                                                   ? out->settings.mark.label
                                                   : label_of(operands, i)},
                                     i};
        if (archive_file_is(&out->target, added.path))
            return fail(why, FAILURE_REFUSED, "it cannot be one of its own sources");
        if (!array_push(&self->sources, added, why))
            return false;
    }
    /* A single source needs no order, and tells its date as it is converted. */
    FOR_EACH (each, &self->sources) {
        if ((self->sources.count > 1 || work->actions.is_dry_run) && !find_date(self, each, why))
            return false;
    }
    qsort(self->sources.items, self->sources.count, sizeof(import_source), compare_by_date);
    uint64_t number = out->old.from.reader != NULL ? version_count(out->old.from.reader) : 0;
    FOR_EACH (each, &self->sources)
        each->version.number = ++number;
    return true;
}

/* All but the last version are finished here, and that one by the commit. */
static bool import_one(importer *self, import_source *each, failure *why)
{
    converter *convert = &self->convert;
    writing *out = &convert->out;
    const uint64_t earlier_problems = out->work->log->problems;
    const uint64_t earlier_entries = out->work->terminal.entries_done;
    if (!converter_take(convert, each->path, why))
        return false;
    if (out->work->log->problems > earlier_problems &&
        out->work->terminal.entries_done == earlier_entries)
        return fail(why, FAILURE_REFUSED,
                    "nothing was written, since none of its entries could be read");
    each->version.time = date_of(self, each->path, convert->newest);
    out->settings.mark = (version_mark){each->version.label, true, each->version.time};
    if (each == array_last(&self->sources))
        return true;
    write_totals totals;
    session_set_archive(out->work, out->settings.path, "standard output");
    const bool ok =
        out->calls->finish(out->writer, span_of_buffer(&convert->comment), &totals, why);
    converter_next_version(convert);
    return ok;
}

static bool open_target(importer *self, session *work, failure *why)
{
    writing *out = &self->convert.out;
    if (!writing_claim(out, work, work->given->operands.items[0], WRITE_UPDATE, why))
        return false;
    out->packs_files = true;
    work->has_keys_for_another = has_option(work->given, OPTION_DECRYPT);
    if (!session_read_names(work, work->given->operands.count, why) ||
        !(out->target.exists ? writing_open_old(out, (text_list){0}, false, why)
                             : writing_start_anew(out, why)))
        return false;
    work->has_keys_for_another =
        out->settings.protection.encrypts ||
        (out->target.exists && out->old.from.reader->protection.is_encrypted);
    work->keys.named.signers.count = 0; /* --signed-by is about the archive, and not its sources */
    return out->format->container->versions != NULL ||
           fail(why, FAILURE_REFUSED,
                "a %s file has no versions; name a .pleat archive first, and then the sources",
                out->format->name);
}

static void warn_of_dates(const importer *self)
{
    const writing *out = &self->convert.out;
    const archive_reader *old = out->old.from.reader;
    const import_source *last = array_last(&self->sources);
    if (last->version.time > out->settings.started.tv_sec + FUTURE_TOLERANCE)
        report_warning(out->work->log, "%s is dated %s, which is in the future", last->path,
                       format_local_time(last->version.time, false).text);
    if (old != NULL && old->version_time > last->version.time)
        report_warning(out->work->log,
                       "its last version is now that of %s, though version %" PRIu64
                       " has a later date; --at %" PRIu64 " reads that",
                       last->path, version_count(old), version_count(old));
}

static void print_versions(const importer *self, session *work)
{
    if (has_option(work->given, OPTION_JSON)) {
        json_begin(&work->json, "versions", JSON_ARRAY);
        FOR_EACH (each, &self->sources) {
            json_begin(&work->json, NULL, JSON_OBJECT);
            json_version(&work->json, &each->version);
            json_string(&work->json, "source", each->path);
            json_end(&work->json);
        }
        json_end(&work->json);
    } else if (work->actions.is_dry_run || work->log->names_each) {
        print_version_heading();
        puts("  Label");
        FOR_EACH (each, &self->sources) {
            print_version_columns(&each->version);
            fputs("  ", stdout);
            print_safely(stdout, each->version.label.text);
            putchar('\n');
        }
    }
}

static exit_status import_all(importer *self, session *work)
{
    converter *convert = &self->convert;
    failure why;
    if (work->actions.is_dry_run)
        return terminal_status(&work->terminal);
    convert->out.adds_several_versions = self->sources.count > 1;
    bool ok = converter_begin(convert, &why);
    FOR_EACH (each, &self->sources)
        ok = ok && import_one(self, each, &why);
    return ok ? writing_commit(&convert->out, span_of_buffer(&convert->comment), "imported into")
              : terminal_fatal(&work->terminal, &why);
}

static exit_status run(session *work)
{
    importer self = {0};
    failure why;
    const exit_status status = open_target(&self, work, &why) && list_sources(&self, &why)
                                   ? import_all(&self, work)
                                   : terminal_fatal(&work->terminal, &why);
    if (status != EXIT_NOTHING_DONE) {
        session_set_archive(work, self.convert.out.settings.path, "standard output");
        warn_of_dates(&self);
        print_versions(&self, work);
    }
    converter_close(&self.convert, status);
    array_free(&self.sources);
    return status;
}

const command import_command = {
    .name = "import",
    .operands = "ARCHIVE SOURCE...",
    .min_operands = 2,
    .max_operands = MANY_OPERANDS,
    .summary = "Make older archives into versions of a .pleat archive",
    .examples = "  pleat import backup.pleat old/*.tar.gz old/*.zip\n"
                "  pleat extract backup.pleat --at march.zip -C restored\n",
    .main_options = {OPTION_DRY_RUN, OPTION_METHOD, OPTION_LEVEL, OPTION_EXCLUDE, OPTION_ENCRYPT,
                     OPTION_PASSWORD_FILE, OPTION_LABEL, OPTION_DATE},
    .other_options = {OPTION_JSON, OPTION_VERBOSE, OPTION_VERIFY, OPTION_FORMAT,
                      OPTION_CODEC_OPTION, OPTION_METHOD_FOR, OPTION_WITH, OPTION_WITHOUT,
                      OPTION_ENCODING, OPTION_EXCLUDE_FROM, OPTION_NO_MAC_METADATA, OPTION_MAX_SIZE,
                      OPTION_MAX_ENTRIES, KEY_OPTIONS, PROTECTION_OPTIONS,
                      OPTION_SIGN_PASSWORD_FILE, OPTION_DECRYPT},
    .empty_json = {{"versions", JSON_EMPTY_ARRAY}},
    .run = run,
};

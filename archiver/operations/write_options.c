#include "archiver/operations/write_options.h"

#include "archiver/names/dates.h"
#include "archiver/names/numbers.h"

#include <stdio.h>
#include <stdlib.h>

static bool read_reproducibility(pack_settings *settings, const arguments *given,
                                 const container *target, failure *why)
{
    /* SOURCE_DATE_EPOCH may be left over from a build, and would make a backup's private files
     * readable to all. */
    const bool heeds_epoch =
        has_option(given, OPTION_REPRODUCIBLE) || !container_has(target, IS_FOR_BACKUPS);
    const char *epoch = heeds_epoch ? getenv("SOURCE_DATE_EPOCH") : NULL;
    const bool has_epoch = epoch != NULL && *epoch != '\0';
    uint64_t latest = REPRODUCIBLE_TIME;
    if (has_epoch && (!parse_count(epoch, &latest) || latest > INT64_MAX))
        return fail(why, FAILURE_REFUSED, "SOURCE_DATE_EPOCH must be a number of seconds, not '%s'",
                    epoch);
    settings->is_reproducible = has_epoch || has_option(given, OPTION_REPRODUCIBLE);
    settings->has_fixed_time = !has_epoch;
    settings->latest_time = (int64_t)latest;
    if (has_option(given, OPTION_REPRODUCIBLE) && has_option(given, OPTION_RECIPIENT))
        return fail(why, FAILURE_REFUSED,
                    "--recipient needs random keys, so it cannot be --reproducible");
    return !has_option(given, OPTION_REPRODUCIBLE) || !has_option(given, OPTION_ENCRYPT) ||
           fail(why, FAILURE_REFUSED,
                "--encrypt needs random salts, so it cannot be --reproducible");
}

static bool read_checksum(pack_settings *settings, const arguments *given, failure *why)
{
    const char *checksum = option_text(given, OPTION_CHECKSUM);
    const bool wants_digests = checksum == NULL || strcmp(checksum, "blake2b") == 0;
    settings->adds_digests = wants_digests && !has_option(given, OPTION_ENCRYPT);
    return wants_digests || strcmp(checksum, "crc32") == 0 ||
           fail(why, FAILURE_REFUSED, "--checksum takes crc32 or blake2b, not '%s'", checksum);
}

static bool read_mark(pack_settings *settings, const arguments *given, failure *why)
{
    const char *label = option_text(given, OPTION_LABEL);
    const char *date = option_text(given, OPTION_DATE);
    period meant = {0};
    if (label != NULL && (*label == '\0' || strlen(label) > VERSION_LABEL_MAX))
        return fail(why, FAILURE_REFUSED, "--label takes 1 to %d bytes", VERSION_LABEL_MAX);
    if (label != NULL && is_version_number(label))
        return fail(why, FAILURE_REFUSED,
                    "--at would take the label '%s' for a version's number; put a letter in it",
                    label);
    if (date != NULL && !parse_date(date, &meant))
        return fail(why, FAILURE_REFUSED,
                    "--date takes a date such as 2026-03-01 or 2026-03-01T14:30:00; not '%s'",
                    date);
    if (date != NULL && meant.first > time(NULL) + FUTURE_TOLERANCE)
        report_warning(settings->log, "the date %s is in the future", date);
    settings->mark = (version_mark){.has_date = date != NULL, .date = meant.first};
    snprintf(settings->mark.label.text, sizeof settings->mark.label, "%s",
             label != NULL ? label : "");
    return true;
}

static bool check_abilities(const arguments *given, const archive_format *format, failure *why)
{
    const container *kind = format->container;
    const struct {
        option_id option;
        bool is_honoured;
        const char *able;
    } rules[] = {{OPTION_ENCRYPT, container_has(kind, CAN_ENCRYPT) || container_has(kind, CAN_SEAL),
                  "a ZIP file"},
                 {OPTION_RECIPIENT, container_has(kind, CAN_SEAL), "a .pleat archive"},
                 {OPTION_SIGN, container_has(kind, CAN_SIGN), "a .pleat archive"},
                 {OPTION_RECOVERY, kind->repairs != NULL, "a .pleat archive"},
                 {OPTION_LABEL, kind->versions != NULL, "a .pleat archive"},
                 {OPTION_DATE, kind->versions != NULL, "a .pleat archive"},
                 {OPTION_METHOD_FOR, container_has(kind, CAN_MIX_METHODS), "a ZIP file"},
                 {OPTION_WITH, kind->recognition != RECOGNISE_NEVER, "a .pleat archive"},
                 {OPTION_WITHOUT, kind->recognition != RECOGNISE_NEVER, "a .pleat archive"},
                 {OPTION_SPARSE, container_has(kind, KEEPS_HOLES), "a tar file"},
                 {OPTION_CHECKSUM, container_has(kind, CAN_CHOOSE_CHECKSUM), "a ZIP file"}};
    for (size_t i = 0; i < COUNT_OF(rules); i++) {
        if (has_option(given, rules[i].option) && !rules[i].is_honoured)
            return fail(why, FAILURE_REFUSED, "a %s file cannot honour --%s; %s can", format->name,
                        option_specs[rules[i].option].name, rules[i].able);
    }
    return true;
}

/* A format with one method takes that method's levels and options. */
static bool plan_only_method(registry *codecs, const archive_format *format,
                             method_request *request, method_plan *plan, failure *why)
{
    request->default_name = format->codec != NULL ? format->codec : store_codec.name;
    if (format->codec == NULL && (request->level > 0 || request->options.count > 0))
        return fail(why, FAILURE_REFUSED,
                    "a %s file is not compressed, so it takes no level or method's option; name it "
                    ".%s.gz, say",
                    format->name, format->name);
    if (format->codec != NULL && request->level == 0)
        return fail(why, FAILURE_REFUSED,
                    "a %s file is always compressed, and -0 stores; name it .tar", format->name);
    if (!method_plan_build(plan, codecs, request, why))
        return false;
    return (plan->choices->count == 1 &&
            strcmp(plan->choices->candidates->codec->name, request->default_name) == 0) ||
           fail(why, FAILURE_REFUSED,
                "the method of a %s file is always %s; the suffix or --format chooses another",
                format->name, request->default_name);
}

/* Only a command that packs files says which of the archive's preferences it cannot follow. */
static bool plan_methods(writing *out, failure *why)
{
    registry *codecs = &out->work->codecs;
    const archive_reader *old = out->old.from.reader;
    const span remembers = old != NULL ? old->preferences : (span){0};
    if (!preferences_check(remembers, &out->request, codecs, why))
        return false;
    if (container_has(out->format->container, KEEPS_PREFERENCES) &&
        !preferences_merge(&out->remembered, remembers, &out->request, codecs,
                           out->packs_files ? out->work->log : NULL, why))
        return false;
    out->settings.preferences = span_of_buffer(&out->remembered.bytes);
    return method_plan_build(&out->methods, codecs, &out->request, why);
}

/* Call it once the methods are planned, which starts the plan afresh. */
static bool read_prefix(writing *out, failure *why)
{
    session *work = out->work;
    if (!prefix_parse(&out->prefix, option_text(work->given, OPTION_PREFIX), &work->pool, why))
        return false;
    out->methods.prefix = out->prefix.path;
    return true;
}

bool read_write_options(writing *out, failure *why)
{
    session *work = out->work;
    const archive_format *format = out->format;
    method_request *request = &out->request;
    method_plan *plan = &out->methods;
    pack_settings *settings = &out->settings;
    const arguments *given = work->given;
    *request = session_method_request(work);
    request->default_name = format->container->default_method;
    request->max_level = format->container->max_level;
    request->recognition = format->container->recognition;
    settings->request = request;
    settings->methods = plan;
    settings->compression = format->codec != NULL ? stream_format_for_codec(format->codec) : NULL;
    settings->codecs = &work->codecs;
    settings->allowed = work->allowed;
    settings->log = work->log;
    settings->follows_links = has_option(given, OPTION_DEREFERENCE);
    settings->writes_sparse = has_option(given, OPTION_SPARSE);
    settings->expects_damage = has_option(given, OPTION_SALVAGE);
    return check_abilities(given, format, why) && read_checksum(settings, given, why) &&
           read_mark(settings, given, why) &&
           read_reproducibility(settings, given, format->container, why) &&
           (container_has(format->container, CAN_MIX_METHODS)
                ? plan_methods(out, why)
                : plan_only_method(&work->codecs, format, request, plan, why)) &&
           read_prefix(out, why);
}

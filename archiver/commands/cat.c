#include "archiver/names/numbers.h"
#include "archiver/operations/reading.h"

#include <inttypes.h>
#include <unistd.h>

/* As in HTTP: "A-B" includes B, "A-" runs to the end, and "-N" is the last N bytes. */
typedef struct byte_range {
    bool is_set;
    uint64_t first;
    uint64_t end;
    uint64_t suffix; /* N in the form "-N", and else 0 */
} byte_range;

typedef struct printer {
    consumer consumer;
    fd_sink out;
    byte_range range;
} printer;

static bool parse_range(const char *text, byte_range *range, failure *why)
{
    *range = (byte_range){.is_set = text != NULL, .end = UINT64_MAX};
    if (text == NULL)
        return true;
    char first[32];
    const char *dash = strchr(text, '-');
    snprintf(first, sizeof first, "%.*s", (int)strcspn(text, "-"), text);
    uint64_t last = UINT64_MAX;
    const bool ok = dash == text ? parse_size(dash + 1, &range->suffix) && range->suffix > 0
                                 : dash != NULL && parse_size(first, &range->first) &&
                                       (dash[1] == '\0' || parse_size(dash + 1, &last)) &&
                                       range->first <= last;
    range->end = last + (last < UINT64_MAX);
    return ok || fail(why, FAILURE_REFUSED,
                      "--range takes FIRST-LAST, FIRST- or -COUNT, such as 0-1023, not '%s'", text);
}

static admission admit(consumer *self, entry_request *request, failure *why)
{
    const byte_range *range = &((printer *)self)->range;
    const entry *described = request->entry;
    if (described->type == ENTRY_DIRECTORY || described->type == ENTRY_SPECIAL)
        return ADMIT_NOT;
    if (described->type == ENTRY_HARDLINK)
        return ADMIT_AS_FILE;
    request->first = range->suffix > 0 ? described->size - min_u64(range->suffix, described->size)
                                       : range->first;
    request->end = range->end;
    if (range->suffix > 0 && described->size == SIZE_UNKNOWN)
        failure_set(why, FAILURE_REFUSED,
                    "its size is not recorded, so a range needs its first byte");
    else if (range->is_set && range->suffix == 0 && request->first >= described->size)
        failure_set(why, FAILURE_REFUSED, "the range starts beyond its %" PRIu64 " bytes",
                    described->size);
    else
        return ADMIT;
    return ADMIT_REFUSED;
}

static bool take(consumer *self, unsigned worker, const entry_request *request, span content,
                 failure *why)
{
    (void)worker;
    (void)request;
    return write_all(((printer *)self)->out.fd, content.data, content.size, why);
}

static sink *open_output(consumer *self, unsigned worker, const entry_request *request,
                         failure *why)
{
    (void)worker;
    (void)request;
    (void)why;
    return &((printer *)self)->out.sink;
}

static exit_status run(session *work)
{
    printer print = {.consumer = {.admit = admit,
                                  .take = take,
                                  .open = open_output,
                                  .is_ordered = true,
                                  .needs_archive_order = true},
                     .out = fd_sink_of(STDOUT_FILENO)};
    failure why;
    if (!parse_range(option_text(work->given, OPTION_RANGE), &print.range, &why) ||
        !session_prepare_work(work, &why))
        return terminal_fatal(&work->terminal, &why);
    work->terminal.is_quiet = true; /* a progress bar would mix with the content */
    reading in;
    bool ok = reading_open_operands(&in, work, &why) && reading_run(&in, &print.consumer, &why);
    reading_close(&in);
    return ok ? terminal_status(&work->terminal) : terminal_fatal(&work->terminal, &why);
}

const command cat_command = {
    .name = "cat",
    .operands = "ARCHIVE [PATTERN...]",
    .min_operands = 1,
    .max_operands = MANY_OPERANDS,
    .summary = "Write entries to standard output",
    .examples = "  pleat cat project.zip README.md\n"
                "  pleat cat logs.zip server.log --range 1000000-1999999\n",
    .main_options = {OPTION_RANGE, OPTION_EXCLUDE, OPTION_ENCODING, OPTION_PASSWORD_FILE,
                     OPTION_AT},
    .other_options = {SELECTION_OPTIONS, OPTION_SALVAGE, OPTION_MAX_SIZE, OPTION_MAX_ENTRIES,
                      KEY_OPTIONS},
    .run = run,
};

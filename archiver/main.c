#include "archiver/command_table.h"
#include "archiver/operations/foreign_syntax.h"
#include "archiver/pipeline/heap.h"
#include "archiver/pipeline/interrupt.h"
#include "archiver/pipeline/trace.h"
#include "archiver/ui/standard_streams.h"
#include "formats/base/crc32.h"
#include "formats/base/digest.h"

#include <fcntl.h>
#include <sodium/core.h>
#include <unistd.h>

/* If one of these were closed, the next file opened would take its place, and get its output. */
static bool fill_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            return false;
    }
    return true;
}

static bool is_one_of(const char *word, const char *name, const char *option, const char *letter)
{
    return strcmp(word, name) == 0 || strcmp(word, option) == 0 || strcmp(word, letter) == 0;
}

/* From the words themselves, since a command line that cannot be parsed gets its object too. */
static bool asks_for_json(char *const *words)
{
    for (; *words != NULL && strcmp(*words, "--") != 0; words++) {
        if (strcmp(*words, "--json") == 0)
            return true;
        words += words[1] != NULL && option_awaits_value(*words);
    }
    return false;
}

static const json_placeholder *empty_json_for(char *const *words)
{
    failure ignored;
    const command *named = asks_for_json(words + 1) ? find_command(words[0], &ignored) : NULL;
    return named != NULL && command_takes(named, OPTION_JSON) ? named->empty_json : NULL;
}

/* Sets `chosen` only if there is a command to run. */
static bool read_command_line(char **words, const command **chosen, arguments *given, failure *why)
{
    const bool wants_help = is_one_of(words[0], "help", "--help", "-h");
    if (is_one_of(words[0], "version", "--version", "-V")) {
        puts(PACKAGE_STRING);
        return true;
    }
    if (wants_help && words[1] == NULL) {
        print_overview(stdout, all_commands);
        return true;
    }
    const command *named = find_command(words[wants_help], why);
    if (named == NULL || (!wants_help && !(check_for_7z_options(words, why) &&
                                           parse_arguments(named, words + 1, given, why))))
        return false;
    if (wants_help || has_option(given, OPTION_HELP))
        print_help(stdout, named);
    else
        *chosen = named;
    return true;
}

int main(int argc, char **argv)
{
    if (!fill_standard_descriptors())
        return EXIT_NOTHING_DONE;
    standard_streams_setup();
    if (argc < 2) {
        print_overview(stderr, all_commands);
        return EXIT_NOTHING_DONE;
    }
    heap_setup();
    trace_setup();
    interrupt_setup();
    crc32_setup(cpu_features());
    digest_setup(cpu_features(), cpu_features() != 0 && cpu_has_slow_vectors());

    const command *chosen = NULL;
    arguments given = {0};
    failure why;
    const bool ok = (sodium_init() >= 0 || fail(&why, FAILURE_SYSTEM, "cannot start libsodium")) &&
                    read_command_line(argv + 1, &chosen, &given, &why);
    session work;
    session_start(&work, &given);
    work.words = argv + 1;
    work.empty_json = !ok ? empty_json_for(work.words)
                      : chosen != NULL && has_option(&given, OPTION_JSON) ? chosen->empty_json
                                                                          : NULL;
    work.terminal.can_name_each = chosen != NULL && command_takes(chosen, OPTION_VERBOSE);
    if (chosen != NULL)
        warn_of_overridden_options(chosen, &given, work.log);
    exit_status status = !ok              ? terminal_fatal(&work.terminal, &why)
                         : chosen != NULL ? chosen->run(&work)
                                          : EXIT_ALL_DONE;
    if (!ok)
        offer_translation(&work);
    status = session_finish(&work, status);
    arguments_free(&given);
    return (int)status;
}

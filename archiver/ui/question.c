#include "archiver/ui/question.h"

#include "archiver/ui/text.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>
#include <time.h>
#include <unistd.h>

static answer understand(char *line)
{
    line += strspn(line, " \t");
    line[strcspn(line, " \t\r\n")] = '\0';
    if (strcmp(line, "N") == 0 || strcasecmp(line, "none") == 0)
        return ANSWER_NONE;
    if (strcasecmp(line, "y") == 0 || strcasecmp(line, "yes") == 0)
        return ANSWER_YES;
    if (strcasecmp(line, "k") == 0 || strcasecmp(line, "keep") == 0)
        return ANSWER_KEEP_BOTH;
    if (strcmp(line, "n") == 0 || strcasecmp(line, "no") == 0)
        return ANSWER_NO;
    return strcasecmp(line, "a") == 0 || strcasecmp(line, "all") == 0 ? ANSWER_ALL : ANSWER_MISSING;
}

static void print_version(const char *place, uint64_t size, bool has_time, int64_t mtime)
{
    const time_t seconds = (time_t)mtime;
    struct tm local;
    char time[40];
    if (!has_time || localtime_r(&seconds, &local) == NULL ||
        strftime(time, sizeof time, "%Y-%m-%d %H:%M:%S", &local) == 0)
        snprintf(time, sizeof time, "no time");
    if (size != SIZE_UNKNOWN)
        fprintf(stderr, "  %-15s %s, %" PRIu64 " bytes\n", place, time, size);
    else
        fprintf(stderr, "  %-15s %s, of unknown size\n", place, time);
}

answer ask_to_replace(report *log, const char *path, const struct stat *existing,
                      const entry *incoming)
{
    /* Standard input may be the archive. */
    FILE *keyboard = isatty(STDIN_FILENO) ? stdin : fopen("/dev/tty", "re");
    answer given = ANSWER_MISSING;
    report_pause(log);
    if (keyboard != NULL) {
        print_safely(stderr, path);
        fputs(" exists:\n", stderr);
        print_version("on the disk:", (uint64_t)existing->st_size, true, existing->st_mtime);
        print_version("in the archive:", incoming->size, incoming->has_mtime, incoming->mtime);
    }
    while (keyboard != NULL && given == ANSWER_MISSING) {
        fputs("Replace ", stderr);
        print_safely(stderr, path);
        fputs("? [y]es, [n]o, [k]eep both, [a]ll, [N]one: ", stderr);
        fflush(stderr);
        char line[64];
        if (fgets(line, sizeof line, keyboard) == NULL) {
            fputc('\n', stderr);
            break;
        }
        given = understand(line);
    }
    report_resume(log);
    if (keyboard != NULL && keyboard != stdin)
        fclose(keyboard);
    return given;
}

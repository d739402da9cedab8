#include "archiver/ui/question.h"

#include "archiver/pipeline/interrupt.h"
#include "archiver/ui/text.h"
#include "formats/base/output.h"

#include <fcntl.h>
#include <inttypes.h>
#include <sodium/utils.h>
#include <string.h>
#include <strings.h>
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
    const short_text time = has_time ? format_local_time(mtime, true) : (short_text){"no time"};
    if (size != SIZE_UNKNOWN)
        fprintf(stderr, "  %-15s %s, %" PRIu64 " bytes\n", place, time.text, size);
    else
        fprintf(stderr, "  %-15s %s, of unknown size\n", place, time.text);
}

answer question_replace(const char *path, const struct stat *existing, const entry *incoming)
{
    /* Standard input may be the archive. */
    FILE *keyboard = isatty(STDIN_FILENO) ? stdin : fopen("/dev/tty", "re");
    answer given = ANSWER_MISSING;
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
    if (keyboard != NULL && keyboard != stdin)
        fclose(keyboard);
    return given;
}

static bool read_line(int keyboard, password_question *line, failure *why)
{
    if (!write_all(keyboard, (const uint8_t *)line->prompt, strlen(line->prompt), why))
        return false;
    for (line->size = 0; line->size <= PASSWORD_MAX; line->size++) {
        if (read(keyboard, &line->bytes[line->size], 1) != 1)
            return fail(why, FAILURE_PASSWORD, "no password was given");
        if (line->bytes[line->size] == '\n')
            return true;
    }
    return fail(why, FAILURE_PASSWORD, "the password is longer than %d bytes", PASSWORD_MAX);
}

static bool read_password(int keyboard, password_question *first, failure *why)
{
    uint8_t bytes[PASSWORD_MAX + 1];
    password_question second = {.prompt = "Password again: ", .bytes = bytes};
    const bool ok =
        read_line(keyboard, first, why) &&
        (!first->is_new ||
         (read_line(keyboard, &second, why) &&
          ((second.size == first->size && sodium_memcmp(bytes, first->bytes, first->size) == 0) ||
           fail(why, FAILURE_PASSWORD, "the two passwords differ"))));
    sodium_memzero(bytes, sizeof bytes);
    return ok;
}

bool question_password(password_question *question, failure *why)
{
    int keyboard = open("/dev/tty", O_RDWR | O_CLOEXEC);
    if (keyboard < 0 && isatty(STDIN_FILENO))
        keyboard = dup(STDIN_FILENO);
    struct termios usual;
    if (keyboard < 0 || tcgetattr(keyboard, &usual) != 0) {
        if (keyboard >= 0)
            close(keyboard);
        return fail(why, FAILURE_PASSWORD,
                    "a password is needed, and there is no terminal to ask on; use %s",
                    question->option);
    }
    struct termios silent = usual;
    silent.c_lflag = (silent.c_lflag & ~(tcflag_t)ECHO) | ECHONL;
    interrupt_restores_terminal(keyboard, &usual);
    const bool ok =
        (tcsetattr(keyboard, TCSANOW, &silent) == 0 || fail_errno(why, "cannot turn off echo")) &&
        read_password(keyboard, question, why);
    tcsetattr(keyboard, TCSANOW, &usual);
    interrupt_restores_terminal(-1, NULL);
    close(keyboard);
    return ok;
}

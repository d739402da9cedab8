/* The report is written here and not in ui/, because a signal handler may not use stdio. */
#include "archiver/pipeline/crash.h"

#include "formats/base/utf8.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SIGNAL_STACK_SIZE = 64 << 10, REPORT_SIZE = 8 << 10, QUOTE_MAX = 2 << 10 };

static _Thread_local crash_site current;
static _Thread_local bool has_signal_stack;
static const char *_Atomic suspect;
static pthread_key_t stack_owner;
static bool has_stack_owner;

static void free_signal_stack(void *memory)
{
    sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL);
    free(memory);
}

static void make_stack_owner(void)
{
    has_stack_owner = pthread_key_create(&stack_owner, free_signal_stack) == 0;
}

/* After a stack overflow, a handler can only run on a stack of its own. A sanitizer's stays. */
static void provide_signal_stack(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    has_signal_stack = true;
    stack_t stack;
    if (pthread_once(&once, make_stack_owner) != 0 || !has_stack_owner ||
        sigaltstack(NULL, &stack) != 0 || !(stack.ss_flags & SS_DISABLE))
        return;
    stack = (stack_t){.ss_sp = malloc(SIGNAL_STACK_SIZE), .ss_size = SIGNAL_STACK_SIZE};
    if (stack.ss_sp != NULL && pthread_setspecific(stack_owner, stack.ss_sp) == 0)
        sigaltstack(&stack, NULL);
    else
        free(stack.ss_sp);
}

crash_site crash_site_set(crash_site site)
{
    if (site.file != NULL && !has_signal_stack)
        provide_signal_stack();
    const crash_site before = current;
    current = site;
    return before;
}

crash_site crash_site_enter(const char *file, const char *name)
{
    return crash_site_set((crash_site){file, name, current.entry});
}

bool crash_site_is_plugin(void)
{
    return current.file != NULL;
}

void crash_suspect(const char *file)
{
    suspect = file;
}

typedef struct message {
    char text[REPORT_SIZE];
    size_t length;
} message;

/* Control characters, and the block that has Unicode's line and direction marks. */
static bool could_disturb_terminal(uint32_t character)
{
    return character < 0x20 || (character >= 0x7F && character <= 0x9F) ||
           (character >= 0x2000 && character <= 0x206F);
}

/* One byte always stays free, for the end of the line. */
static void add(message *to, const char *text)
{
    const size_t room = sizeof to->text - 1 - to->length;
    const size_t length = strnlen(text, min_size(QUOTE_MAX, room));
    for (size_t at = 0; at < length;) {
        uint32_t character = 0;
        const size_t size = utf8_decode(text + at, length - at, &character);
        const bool is_masked = size == 0 || could_disturb_terminal(character);
        memcpy(to->text + to->length, is_masked ? "?" : text + at, is_masked ? 1 : size);
        to->length += is_masked ? 1 : size;
        at += size > 0 ? size : 1;
    }
}

static void add_all(message *to, const char *const *parts)
{
    for (; *parts != NULL; parts++)
        add(to, *parts);
}

#define ADD(to, ...) add_all(to, (const char *const[]){__VA_ARGS__, NULL})

void crash_report(const char *event)
{
    const char *file = current.file != NULL ? current.file : suspect;
    if (file == NULL)
        return;
    message line = {.text = "\n", .length = isatty(STDERR_FILENO) == 1}; /* past a progress bar */
    add(&line, "pleat: ");
    if (current.entry != NULL)
        ADD(&line, current.entry, ": ");
    if (current.file == NULL)
        ADD(&line, "pleat ", event, ", perhaps because of a plugin that was loaded");
    else if (current.name == NULL)
        ADD(&line, "a plugin ", event, " while it was being loaded or unloaded");
    else
        ADD(&line, "the plugin for ", current.name, " ", event);
    ADD(&line, "; test it with 'pleat check-codec ", file, "'");
    line.text[line.length++] = '\n';
    const ssize_t written = write(STDERR_FILENO, line.text, line.length);
    (void)written; /* there is nowhere else to say it */
}

/* Runs code that may crash or hang in a child process, and says how it ended.
 *
 * The child keeps a log in shared memory of what it is about to do, so whatever ends it, the parent
 * can name the case, the call and the buffer. It contains accidents, and is no defence against a
 * plugin that means harm. */
#ifndef PLEAT_CONFORMANCE_SANDBOX_H
#define PLEAT_CONFORMANCE_SANDBOX_H

#include "archiver/conformance/census.h"
#include "formats/base/buffer.h"

#include <stdatomic.h>

typedef enum buffer_role {
    ROLE_INPUT,
    ROLE_OUTPUT,
    ROLE_WORKSPACE,
    ROLE_FILE,
    /* An unwrapper has these too. */
    ROLE_STATE,
    ROLE_PLAN,
    ROLE_INNER,
    ROLE_RECIPE,
    ROLE_FILE_SIZES,
    ROLE_COUNT
} buffer_role;

typedef struct address_range {
    uintptr_t start;
    size_t size;
} address_range;

enum { LOG_TEXT_SIZE = 400 };

typedef struct sandbox_log {
    atomic_ulong calls; /* the time limit starts anew with each */
    char running[40];   /* the plugin's function, if one is running */
    char case_name[LOG_TEXT_SIZE];
    char complaint[LOG_TEXT_SIZE]; /* empty where all went well */
    address_range buffers[ROLE_COUNT];
    uintptr_t fault_address;
    atomic_flag complaining;
    bool finished;
    census census; /* filled in by the check that takes it */
} sandbox_log;

typedef void sandbox_task(sandbox_log *log, const void *context);

/* Fills in *log, where a crash or a hang becomes a complaint. Fails only if no child starts. */
bool sandbox_run(sandbox_task *task, const void *context, unsigned seconds_per_call,
                 sandbox_log *log, failure *why);

/* For the child: records a complaint and ends the process. */
__attribute__((format(printf, 2, 3))) _Noreturn void sandbox_complain(sandbox_log *log,
                                                                      const char *format, ...);

/* The words for an access outside a buffer, to be given the function, the buffer's name, the index
 * as a ptrdiff_t, and the size. */
#define STRAY_ACCESS "%s touched %s[%td], but the size is %zu"

const char *buffer_role_name(buffer_role role);

#endif

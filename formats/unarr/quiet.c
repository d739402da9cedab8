#include "formats/unarr/quiet.h"

#include <stdio.h>

static _Thread_local bool is_hushed;

void unarr_hush(bool is_on)
{
    is_hushed = is_on;
}

#ifdef __GLIBC__
static ssize_t pass_on(void *real, const char *text, size_t size)
{
    if (is_hushed)
        return (ssize_t)size;
    const size_t written = fwrite(text, 1, size, real);
    fflush(real);
    return (ssize_t)written;
}

/* glibc's manual allows `stderr` to be assigned. The module is never unloaded. */
__attribute__((constructor)) static void filter_stderr(void)
{
    FILE *filter = fopencookie(stderr, "w", (cookie_io_functions_t){.write = pass_on});
    if (filter != NULL && setvbuf(filter, NULL, _IONBF, 0) == 0)
        stderr = filter;
}
#endif

#include "archiver/ui/standard_streams.h"

#include "formats/base/output.h"

#include <stdio.h>
#include <unistd.h>

static ssize_t read_waiting(void *descriptor, char *to, size_t size)
{
    pipe_source from = pipe_source_of(*(const int *)descriptor);
    size_t got;
    failure why;
    return from.source.read(&from.source, 0, (uint8_t *)to, size, &got, &why) ? (ssize_t)got : -1;
}

/* fopencookie(3) wants 0 for a failure, and leaves errno to tell the cause. */
static ssize_t write_waiting(void *descriptor, const char *from, size_t size)
{
    failure why;
    return write_all(*(const int *)descriptor, (const uint8_t *)from, size, &why) ? (ssize_t)size
                                                                                  : 0;
}

static FILE *waiting_stream(FILE *plain, int fd, int buffering)
{
    static int descriptors[] = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO};
    static char buffers[COUNT_OF(descriptors)][BUFSIZ];
    FILE *waiting =
        fopencookie(&descriptors[fd], fd == STDIN_FILENO ? "r" : "w",
                    (cookie_io_functions_t){.read = read_waiting, .write = write_waiting});
    FILE *stream = waiting != NULL ? waiting : plain;
    setvbuf(stream, buffers[fd], buffering, BUFSIZ);
    return stream;
}

void standard_streams_setup(void)
{
    stdin = waiting_stream(stdin, STDIN_FILENO, _IOFBF);
    stdout = waiting_stream(stdout, STDOUT_FILENO, isatty(STDOUT_FILENO) ? _IOLBF : _IOFBF);
    stderr = waiting_stream(stderr, STDERR_FILENO, _IOLBF);
}

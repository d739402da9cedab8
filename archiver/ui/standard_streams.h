/* A parent may leave a pipe or a terminal non-blocking, and any process that shares it may make
 * it so later. The C library's streams then fail, and drop what they hold. */
#ifndef PLEAT_ARCHIVER_UI_STANDARD_STREAMS_H
#define PLEAT_ARCHIVER_UI_STANDARD_STREAMS_H

/* Replaces stdin, stdout and stderr with streams that wait. Call it before any use of them.
 * fileno() does not work on them afterwards. */
void standard_streams_setup(void);

#endif

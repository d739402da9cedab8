/* Gives a file to the specialist that recognises it, and judges what that makes of it. A plugin
 * that has misread a file must never cost it, so each part is decoded and compared, and whatever
 * goes wrong only leaves the part to the general method. */
#ifndef PLEAT_ARCHIVER_WRITE_SPECIALIST_H
#define PLEAT_ARCHIVER_WRITE_SPECIALIST_H

#include "archiver/codecs/coder/coder.h"

/* What recognition sees of a file. */
typedef struct file_head {
    const char *name;   /* for messages */
    span bytes;         /* at least PLEAT_HEAD_SIZE of them, or all */
    uint64_t file_size; /* or SIZE_UNKNOWN */
} file_head;

/* Finds the first of the choice's specialists that recognises the file and can code it within
 * `memory`. `how` gets its method for this file, whose block size is the size of a part. One that
 * is faulty or lacks memory drops out, as method_drops_out() says. */
bool specialist_recognise(const method_choice *choice, file_head head, uint64_t memory,
                          method *how);

/* Keeps the cause, which is about the file of this name, in a plugin's `fault` for the closing
 * message. Even a lack of memory costs only the gain. */
void plugin_drops_out(halt *fault, const char *name, failure *cause);

/* The memory that coding a part of this size takes, with the part and the result. */
uint64_t specialist_memory(const method *how, size_t part_size);

typedef struct specialist_task {
    const method_choice *choice;
    const method *how; /* from specialist_recognise(), with the position of `raw` in its `file` */
    span raw;
    size_t overhead; /* what the container spends on a part that goes by itself */
} specialist_task;

/* Appends the payload to `out`; or nothing, if the general method should have these bytes. */
bool specialist_encode(coder *self, specialist_task task, buffer *out, buffer *scratch,
                       failure *why);

#endif

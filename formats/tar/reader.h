/* Reads a tar file from start to end: v7, ustar, GNU and pax, with every form of sparse file.
 *
 * tar has no directory, so the reader goes on past a damaged header to the next sound one, and past
 * an end marker to any archive that was joined on. tar_finish() tells what was lost on the way. */
#ifndef PLEAT_FORMATS_TAR_READER_H
#define PLEAT_FORMATS_TAR_READER_H

#include "formats/base/output.h"
#include "formats/entry.h"
#include "formats/tar/header.h"

typedef struct tar_reader tar_reader;

typedef struct tar_source {
    input *in;            /* at the first header; it must outlive the reader */
    uint64_t size;        /* SIZE_UNKNOWN where it cannot seek, so content is skipped by reading */
    bool shows_cuts;      /* it fails if it was cut short, so a missing end marker is no fault */
    const char *encoding; /* of names that the archive does not declare as UTF-8; or NULL */
} tar_source;

/* An entry, and where it lies. The offsets are positions in the input. */
typedef struct tar_member {
    entry entry;
    /* The bytes from here to `start` are global pax headers or a volume label. They belong to the
     * archive, so an update keeps them even if it drops this member. */
    uint64_t globals_start;
    uint64_t start;      /* of its first header, extension headers included */
    uint64_t data_start; /* of its content, after any map of a sparse file */
    uint64_t end;        /* after the padding */
    span stored_name;    /* the name before `encoding` was applied, without a closing slash */
} tar_member;

/* Returns NULL if memory runs out or the encoding is unknown. */
tar_reader *tar_open(const tar_source *from, failure *why);

/* Skips what is unread of the last member. *next is valid until the next call, and NULL at the
 * end. After a failure nothing more can be read. */
bool tar_next(tar_reader *reader, const tar_member **next, failure *why);

/* Gives the content of the last member, once. That of a symbolic link is its target, and that of a
 * sparse file is its data regions, back to back. The sink gets pieces of the input's own window.
 * If the sink fails, or the failure is FAILURE_UNSUPPORTED (a piece of a file that began on
 * another volume), tar_next() still works. */
bool tar_read_content(tar_reader *reader, sink *to, failure *why);

/* After the last member: fails if damage was skipped, or the end marker is missing. */
bool tar_finish(const tar_reader *reader, failure *why);

/* Whether a global pax header that was read so far would alter entries that are appended. */
bool tar_has_global_overrides(const tar_reader *reader);

void tar_close(tar_reader *reader);

#endif

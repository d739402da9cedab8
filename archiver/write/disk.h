/* Reads the files that are being packed, and notices those that change meanwhile. */
#ifndef PLEAT_ARCHIVER_WRITE_DISK_H
#define PLEAT_ARCHIVER_WRITE_DISK_H

#include "archiver/fs/disk_file.h"
#include "archiver/write/settings.h"

/* Opens a file for reading. Returns the descriptor, or -1. */
int disk_open(const pack_settings *settings, const disk_file *file, failure *why);

/* Replaces the contents of `into` with a file of up to `limit` bytes, or a link's target. If the
 * file is not as the survey saw it, this succeeds and says so in `change`. */
bool disk_read_whole(const pack_settings *settings, const disk_file *file, size_t limit,
                     buffer *into, failure *change, failure *why);

/* Like disk_read_whole(), for a regular file that is already open. */
bool disk_read_open(int fd, const disk_file *file, size_t limit, buffer *into, failure *change,
                    failure *why);

bool disk_read_piece(int fd, uint64_t offset, size_t size, buffer *into, failure *why);

/* Reads a file's metadata. `fd` is the open file, or -1. `to` is valid even after a failure. */
bool disk_read_metadata(const pack_settings *settings, metadata_reader *reader,
                        const disk_file *file, int fd, arena *pool, metadata *to, failure *why);

/* Returns whether `outcome` says that the file changed, and then rewords it. What was read may be a
 * mixture of two states, and must not replace a sound entry. */
bool disk_change_keeps_old(failure *outcome);

/* Sets `change` unless the file is still as the survey saw it, and `size` bytes were all of it. */
void disk_note_change(int fd, const disk_file *file, uint64_t size, failure *change);

#endif

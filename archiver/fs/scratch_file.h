/* A file in TMPDIR that has no name, and is made by the first write. Every failure to write it is
 * FAILURE_SCRATCH, and names that folder.
 *
 * A secret one is encrypted with ChaCha20 under a random key that exists only in memory, so what
 * stays on the disk afterwards is noise. The keystream depends on the offset, so secret bytes must
 * not be overwritten. Truncating the file to nothing changes the key, and frees all offsets. */
#ifndef PLEAT_ARCHIVER_FS_SCRATCH_FILE_H
#define PLEAT_ARCHIVER_FS_SCRATCH_FILE_H

#include "formats/base/output.h"

#include <sodium/crypto_stream_chacha20.h>

typedef enum scratch_content { SCRATCH_PUBLIC, SCRATCH_SECRET } scratch_content;

/* One thread at a time may write, while any number read. */
typedef struct scratch_file {
    storage storage;
    sink sink; /* appends */
    _Atomic uint64_t size;
    scratch_content content;
    bool is_open;
    int fd;
    uint8_t key[crypto_stream_chacha20_KEYBYTES];
    buffer ciphertext;
} scratch_file;

scratch_file scratch_start(scratch_content content);
/* Frees its space, and leaves it empty. A zeroed one may be closed too. */
void scratch_close(scratch_file *file);

bool scratch_append(scratch_file *file, span bytes, failure *why);
/* Passes `size` bytes from `offset` on to a sink. */
bool scratch_pour(scratch_file *file, uint64_t offset, uint64_t size, sink *to, failure *why);
/* Gives back the space of bytes that are not needed again, if the file system can. */
void scratch_release(scratch_file *file, uint64_t offset, uint64_t size);
/* A public file as it is now, for a reader of archives. */
volumes scratch_volumes(const scratch_file *file);

#endif

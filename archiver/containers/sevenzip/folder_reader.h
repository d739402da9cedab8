/* Reads the contents of files from their folders, and checks them. Within a folder it only goes
 * forward, and decodes no further than it must. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FOLDER_READER_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FOLDER_READER_H

#include "archiver/containers/sevenzip/coder_tree.h"

typedef struct folder_reader {
    const folder_context *context;
    coder coder;
    const sevenzip_folder *folder; /* NULL if none is open */
    coder_node *tree;
    input decoded;
    failure loss; /* why the rest of the folder cannot be decoded */
} folder_reader;

folder_reader folder_reader_start(const folder_context *context);
/* The content stays valid until the next call. */
bool folder_reader_take(folder_reader *self, const sevenzip_substream *part, span *content,
                        failure *why);
bool folder_reader_pour(folder_reader *self, const sevenzip_substream *part, sink *to,
                        failure *why);
/* If the latest read has reached its folder's end, checks what can be checked only there. */
bool folder_reader_check_end(folder_reader *self, failure *why);
/* Gives up the open folder's memory. */
void folder_reader_leave(folder_reader *self);
void folder_reader_free(folder_reader *self);

/* Before an encrypted entry is first read: tries a typed password on it, and asks for another while
 * it does not fit. No other reader may be using a key meanwhile. */
void folder_try_password(const folder_context *context, const sevenzip_substream *part);
/* Nothing in the format tells a wrong password from damage, so this rewords damage in an encrypted
 * folder. Returns false. */
bool blame_password(const sevenzip_folder *folder, failure *why);
/* About how much memory decoding takes. */
uint64_t folder_memory(const sevenzip_folder *folder);

#endif

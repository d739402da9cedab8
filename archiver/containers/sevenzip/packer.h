/* Packs entries into a 7z file: it chooses a folder for each, and ends with the headers. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_PACKER_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_PACKER_H

#include "archiver/containers/sevenzip/folder_output.h"
#include "archiver/containers/sevenzip/open_folder.h"
#include "archiver/write/settings.h"

typedef struct sevenzip_packer {
    const pack_settings *settings;
    folder_output output;
    folder_ledger ledger;
    open_folder *folders; /* for each choice of the plan, one for each kind of content */
    size_t folder_count;
    buffer chunk;
} sevenzip_packer;

/* `out` must be seekable. The struct must not move. Free it whatever the result. */
bool sevenzip_packer_start(sevenzip_packer *self, const pack_settings *settings, output *out,
                           failure *why);
/* Encrypts the whole archive: what is written already, what follows, and the header. Only the first
 * call counts. */
bool sevenzip_packer_encrypt(sevenzip_packer *self, span secret, failure *why);

/* Where an entry's content lies. Its size is the entry's. */
typedef struct entry_content {
    source *from;
    uint64_t offset;
} entry_content;

/* The name must last. Content that cannot be read is the entry's `outcome`, and no failure. */
bool sevenzip_packer_add(sevenzip_packer *self, entry described, entry_content content,
                         failure *outcome, failure *why);
bool sevenzip_packer_finish(sevenzip_packer *self, failure *why);
void sevenzip_packer_free(sevenzip_packer *self);

#endif

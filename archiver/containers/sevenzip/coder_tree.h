/* The decoders of a 7z folder, connected as its header says. Each is a source that reads from those
 * below it, down to the packed streams in the file. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_CODER_TREE_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_CODER_TREE_H

#include "archiver/codecs/coder/coder.h"
#include "archiver/containers/sevenzip/keyring.h"
#include "archiver/pipeline/resources.h"
#include "formats/sevenzip/index.h"

/* What all folders of an archive share. */
typedef struct folder_context {
    source *file;
    uint64_t base; /* the offset in it from which packed streams are counted */
    registry *codecs;
    keyring *keys;
    resources allowed;
} folder_context;

typedef struct coder_node coder_node;

/* Returns the root, or NULL. `lent` is used only during the call. */
coder_node *coder_tree_open(const folder_context *context, const sevenzip_folder *folder,
                            coder *lent, failure *why);
/* The source gives exactly the folder's size, or fails. */
source *coder_tree_output(coder_node *root);
/* Once all output is read: checks that the streams end there, and their own checksums. */
bool coder_tree_finish(coder_node *root, failure *why);
/* Takes NULL too. */
void coder_tree_close(coder_node *root);

#endif

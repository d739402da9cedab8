/* The compression of lha and cab is undone by libarchive. It offers no raw decompressor, so it is
 * shown a plain archive of one file, which is made up for it. */
#ifndef PLEAT_FORMATS_FOREIGN_DECOMPRESSOR_H
#define PLEAT_FORMATS_FOREIGN_DECOMPRESSOR_H

#include "formats/sniff.h"

#define FOREIGN_DECOMPRESSOR_SYMBOL "pleat_foreign_decompressor"

typedef struct plain_archive {
    /* The next bytes, which stay valid until the next call. None means the end. */
    bool (*supply)(struct plain_archive *self, span *bytes, failure *why);
} plain_archive;

typedef struct foreign_run foreign_run;

typedef struct foreign_decompressor {
    /* `kind` is FORMAT_LHA or FORMAT_CAB. Returns NULL on failure. */
    foreign_run *(*open)(file_format kind, plain_archive *from, failure *why);
    /* At least one more byte of the file, valid until the next call. The caller knows the file's
     * size, and checks its sums. After a failure the run can only be closed. */
    bool (*read)(foreign_run *run, span *bytes, failure *why);
    void (*close)(foreign_run *run);
} foreign_decompressor;

/* Called only for data that is compressed. Returns NULL on failure. */
typedef const foreign_decompressor *foreign_decompressor_finder(failure *why);

#endif

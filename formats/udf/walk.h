/* The files of a UDF image, each folder before what it holds. */
#ifndef PLEAT_FORMATS_UDF_WALK_H
#define PLEAT_FORMATS_UDF_WALK_H

#include "formats/base/utf8.h"
#include "formats/udf/file.h"

typedef struct udf_walk {
    udf_volume disc;
    udf_file file;
    buffer listings;                 /* the content of the folders that are open, back to back */
    ARRAY(struct walk_level) levels; /* how far each has been read */
    uint64_t listed;                 /* the size of all folders so far */
    buffer name;
    buffer target;
    iconv_t converters[2]; /* for names of 8 and of 16 bits; opened on first use */
    buffer converted;
} udf_walk;

/* The struct must not move. Free it whatever the result. */
bool udf_walk_start(udf_walk *walk, source *image, uint64_t size, failure *why);
/* The entry is valid until the next call, and NULL at the end. `walk->file` has its extents. */
bool udf_walk_next(udf_walk *walk, const entry **next, failure *why);
void udf_walk_free(udf_walk *walk);

#endif

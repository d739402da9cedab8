/* The files of one side of a disc, held in memory so that they can be compared with those of
 * another side, and read in the order of their data. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_DISC_CATALOG_H
#define PLEAT_ARCHIVER_CONTAINERS_DISC_CATALOG_H

#include "formats/code_pages/name_decoder.h"
#include "formats/iso/file.h"

typedef struct disc_file {
    entry entry;
    iso_content content; /* a UDF file is one that is stored as it is */
    size_t number;       /* in the order of the directories */
    bool is_paired;      /* with a file of the side that is being compared */
} disc_file;

/* What all sides of one image share. */
typedef struct disc_image {
    source *bytes;
    uint64_t size;
    arena pool; /* holds what the files point to */
    uint64_t pool_size;
    uint64_t file_count;
    name_decoder names;
    uint64_t boot_catalog; /* its address, or 0 */
    uint64_t compared;     /* how much content has been read to compare the sides */
} disc_image;

/* What becomes of a short ASCII name on some side. */
typedef enum spelling {
    SPELLS_EXACTLY,
    SPELLS_LOOSELY, /* each writer changes a few, as by a closing dot */
    SPELLS_SHORT    /* hardly any is left as it was */
} spelling;

typedef struct catalog {
    ARRAY(disc_file) files;
    const char *side; /* for messages */
    spelling spelling;
    bool has_links; /* other sides show a symbolic link as an empty file, or not at all */
    bool shares_equal_content; /* so files that have one extent are no hard links */
    failure flaw;              /* the first reason why a file may be missing */
    uint64_t flaw_count;
} catalog;

/* Copies all that `described` and `content` point to. */
bool catalog_add(catalog *self, disc_image *image, const entry *described,
                 const iso_content *content, failure *why);
void catalog_note_flaw(catalog *self, const failure *flaw);
/* Puts the folders first and the rest in the order of their data. Of files that share their data
 * and their attributes, all but the first become hard links. */
void catalog_arrange(catalog *self);
/* Whether the content of some file lies beyond the image's end. */
bool catalog_is_cut_short(const catalog *self, const disc_image *image);

#endif

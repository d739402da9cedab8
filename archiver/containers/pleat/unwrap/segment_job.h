/* The work on one segment that any thread can do: to take it apart, to judge the result, and to
 * sort its inner files into the contents that will be stored. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_JOB_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_SEGMENT_JOB_H

#include "archiver/codecs/coder/unwrap.h"
#include "archiver/write/block_coders.h"

/* What is the same for all segments of a file. */
typedef struct file_context {
    const char *name; /* of the entry that it is, or lies in */
    const method_choice *choice;
    uint32_t expansion; /* how many times larger the files around it have grown by unwrapping */
    bool lacks_start;   /* as in a pleat_file */
} file_context;

/* One inner file, or a run of small ones. */
typedef struct inner_part {
    span bytes;
    bool continues; /* these two are as in a pleat_segment; with neither, it has a digest */
    bool stays_open;
    uint8_t digest[DIGEST_SIZE];
} inner_part;

static inline bool part_is_whole(const inner_part *part)
{
    return !part->continues && !part->stays_open;
}

typedef struct segment_job {
    file_context file;
    const installed_unwrapper *unwrapper;
    unsigned depth;
    bool is_first;
    uint32_t ends_content; /* the row of contents whose last segment it is; or NO_CONTENT */
    segment_cut cut;       /* with a raw_size of 0 if it is to stay as it is */
    buffer name;           /* these two hold what `file` and `cut` point to */
    buffer plan;
    buffer raw;

    /* The results. Without a recipe, the segment stays as it is. */
    unwrapped_segment apart;
    ARRAY(inner_part) parts;
    uint32_t crc32;
} segment_job;

/* Fails only if the archive cannot be finished. */
bool segment_job_run(segment_job *job, block_coder *worker, failure *why);
/* Leaves the job zeroed. */
void segment_job_clear(segment_job *job);

#endif

/* Puts members into a tar file one after another, and compresses it if that is wanted. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_MEMBER_OUTPUT_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_MEMBER_OUTPUT_H

#include "archiver/containers/tar/wide_regions.h"
#include "archiver/write/settings.h"
#include "archiver/write/stream_packer.h"

/* Every reader takes zeros. 7-Zip gives a sparse member's map and regions as if they were the file.
 */
typedef enum hole_form { HOLES_AS_ZEROS, HOLES_LEFT_OUT } hole_form;

/* The holes of a file that is written with zeros in their place. */
typedef struct filled_holes {
    entry file;
    metadata map;
    hole_filler filler; /* takes the file's data regions */
    uint64_t size;      /* 0 for any other member */
    uint64_t total;     /* of all members so far */
    bool is_reported;
} filled_holes;

typedef struct member_output {
    sink bytes;    /* for whole members, as they are */
    sink *content; /* for what goes between member_begin() and member_end() */
    sink counted;  /* passes content on to `bytes`, and reports it as progress */
    sink file;
    output *out;
    stream_packer *compressor; /* or NULL */
    const pack_settings *settings;
    uint64_t position;     /* in the tar file, before compression */
    uint64_t content_size; /* of the member that was laid out last */
    uint64_t content_end;
    uint64_t count;
    buffer header;
    wide_regions wide;
    filled_holes holes;
} member_output;

/* The struct must not move. Free it whatever the result. */
bool member_output_start(member_output *self, const pack_settings *settings, output *out,
                         failure *why);
/* Lays out a header, and writes nothing yet. A failure concerns this entry alone. In either
 * form, `content` takes only the data regions of a sparse file, which must last until its end. */
bool member_compose(member_output *self, const entry *described, hole_form form, failure *why);
/* Writes the header that was laid out last. */
bool member_begin(member_output *self, failure *why);
/* Zeros make up for any content that is missing. `progress` is what the member counts for in all,
 * of which its content has been reported already. */
bool member_end(member_output *self, uint64_t progress, failure *why);
bool member_output_finish(member_output *self, failure *why);
void member_output_free(member_output *self);

#endif

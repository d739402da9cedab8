/* Puts members into a tar file one after another, and compresses it if that is wanted. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_TAR_MEMBER_OUTPUT_H
#define PLEAT_ARCHIVER_CONTAINERS_TAR_MEMBER_OUTPUT_H

#include "archiver/containers/tar/wide_regions.h"
#include "archiver/write/settings.h"
#include "archiver/write/stream_packer.h"

typedef struct member_output {
    sink bytes;    /* for whole members, as they are */
    sink *content; /* for what goes between member_begin() and member_end() */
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
} member_output;

/* The struct must not move. Free it whatever the result. */
bool member_output_start(member_output *self, const pack_settings *settings, output *out,
                         failure *why);
/* Lays out a header, and writes nothing yet. A failure concerns this entry alone. */
bool member_compose(member_output *self, const entry *described, failure *why);
/* Writes the header that was laid out last. */
bool member_begin(member_output *self, failure *why);
/* Zeros make up for any content that is missing. */
bool member_end(member_output *self, failure *why);
bool member_output_finish(member_output *self, failure *why);
void member_output_free(member_output *self);

#endif

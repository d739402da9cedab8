/* The streams of solid blocks for an archive's content: one for each method that the user chose,
 * or, where the choice is left to pleat, one for each kind of content. */
#ifndef PLEAT_ARCHIVER_WRITE_BLOCKS_STREAMS_H
#define PLEAT_ARCHIVER_WRITE_BLOCKS_STREAMS_H

#include "archiver/write/blocks/cutter.h"
#include "archiver/write/blocks/kind.h"
#include "archiver/write/settings.h"

/* What a container gives a kind of content by default. */
typedef struct kind_default {
    const char *methods[3]; /* as -m takes them; the first that is installed counts */
    size_t block_size;
    /* Optional: each block is also tried in halves, in quarters and so on, down to this size. */
    size_t least_part;
    const char *favourite; /* optional: if installed, it gets each block that it packs smaller */
} kind_default;

typedef struct content_streams {
    const pack_settings *settings;
    const kind_default *defaults; /* for each kind before KIND_INCOMPRESSIBLE */
    block_stream *streams;        /* CONTENT_KINDS for each choice of the plan */
    size_t count;
    method_plan plans[KIND_INCOMPRESSIBLE];
} content_streams;

/* Free the streams whatever the result. */
bool streams_start(content_streams *self, const pack_settings *settings,
                   const kind_default *defaults, failure *why);
void streams_free(content_streams *self);

/* The stream for a choice and a kind, whose plugins load on first use; or NULL on failure. */
block_stream *streams_find(content_streams *self, const method_choice *choice, content_kind kind,
                           failure *why);
/* Finds the most memory that a block of any stream needs. */
bool streams_need(content_streams *self, memory_need *need, failure *why);
bool streams_close(content_streams *self, block_cutter *cutter, failure *why);

/* Builds a plan of one choice, from the first of the methods that is installed, or else store,
 * and the favourite. Free the plan whatever the result. */
bool plan_first_installed(method_plan *plan, const pack_settings *settings,
                          const kind_default *wanted, failure *why);
/* The size of solid blocks for methods that the user named. */
size_t solid_block_size(const method_choice *choice);

#endif

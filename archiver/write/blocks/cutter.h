/* Gathers content into solid blocks, codes them on every core, and hands them on in order. It knows
 * no format.
 *
 * Content goes to streams, each of which has one block open. All cuts are made on the calling
 * thread, so the blocks do not depend on the number of threads. */
#ifndef PLEAT_ARCHIVER_WRITE_BLOCKS_CUTTER_H
#define PLEAT_ARCHIVER_WRITE_BLOCKS_CUTTER_H

#include "archiver/pipeline/halt.h"
#include "archiver/pipeline/pipeline.h"
#include "archiver/pipeline/resources.h"
#include "archiver/write/block_coders.h"

/* How a stream's blocks are made. */
typedef struct block_recipe {
    const method_choice *choice;
    size_t block_size;
    bool is_aligned;            /* for a filter that looks at whole words: see cutter_put() */
    bool likely_incompressible; /* a block is stored unless a probe finds that it may shrink after
                                   all */
    int tag;                    /* for the container's use; the cutter only passes it on */
} block_recipe;

typedef struct block_stream {
    block_recipe recipe;
    buffer raw;      /* the open block; empty if there is none */
    uint32_t number; /* of the open block. Blocks are numbered as they are opened. */
} block_stream;

typedef struct block_job {
    block_recipe recipe; /* its `choice` is NULL where the block came already coded */
    uint32_t number;
    size_t raw_size;
    const char *method_name;
    uint16_t method;
    bool needs_plugin; /* the method needs a plugin that is not bundled */
    span coded;        /* points into `raw` or `compressed` */
    buffer raw;
    buffer compressed;
    /* For the container: what seal() or code() makes and emit() writes. */
    buffer record;
    pleat_piece piece;
} block_job;

typedef struct block_receiver {
    /* Runs on any thread, once the block is coded. */
    bool (*seal)(struct block_receiver *self, block_job *block, failure *why);
    /* Runs for one block at a time, in the order in which they were closed. */
    bool (*emit)(struct block_receiver *self, block_job *block, failure *why);
    /* Optional. Replaces the cutter's own coding and seal(), for a format in which a block is a
     * piece of a longer stream. */
    bool (*code)(struct block_receiver *self, coder *worker, block_job *block, failure *why);
    size_t job_size; /* optional: the size of the container's own struct that extends block_job */
} block_receiver;

typedef struct block_cutter {
    block_receiver *receiver;
    uint32_t next_number;
    pipeline *line;
    block_coders workers;
    halt stop;
} block_cutter;

/* The most memory that a block of this recipe needs, given `total_size` bytes of content in all. */
memory_need block_recipe_need(const block_recipe *recipe, uint64_t total_size);

/* The struct must not move. Free it whatever the result; a zeroed one may be freed too. */
bool cutter_start(block_cutter *self, block_receiver *receiver, uint32_t first_number,
                  resources allowed, memory_need need, failure *why);
void cutter_free(block_cutter *self);

/* Appends the bytes to the stream's open block, after closing that if they do not fit. They begin
 * at `offset` in the block `to->number`. More than a block's size make a larger block. In an
 * aligned stream, zeros make the offset equal, modulo 4, to the bytes' `position` in the file. */
bool cutter_put(block_cutter *self, block_stream *to, span bytes, uint64_t position, size_t *offset,
                failure *why);
/* Closes the stream's open block, if it has one. */
bool cutter_close(block_cutter *self, block_stream *stream, failure *why);
/* Passes on a block that is coded already, of which `block` gives the tag, the raw size and the
 * method. Its `compressed` bytes are taken over, and an empty buffer is left in their place. It
 * gets the next number, which is put in `block`. */
bool cutter_put_coded(block_cutter *self, block_job *block, failure *why);
/* Returns when every closed block has been emitted. */
bool cutter_drain(block_cutter *self, failure *why);

#endif

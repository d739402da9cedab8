/* Adds versions to a .pleat file: content and pages go into blocks, and blocks into records. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_STORE_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_STORE_H

#include "archiver/codecs/registry/needs.h"
#include "archiver/containers/pleat/protect/policy.h"
#include "archiver/containers/pleat/write/append.h"
#include "archiver/containers/pleat/write/hash_batch.h"
#include "archiver/write/blocks/streams.h"
#include "formats/base/digest.h"

typedef struct version_store {
    block_receiver receiver;
    page_store pages;
    const pack_settings *settings;
    solid_index *base; /* NULL for a new archive */
    solid_layout layout;
    version_protection protection;
    bool defers_parity; /* a later version of this run gets parity that covers this one too */
    /* Parity needs to read back and to seek, so what is meant for a pipe goes to a file first. */
    output *pipe;
    output spool;
    scratch_file spool_file;
    index_builder index;
    block_cutter cutter;
    hash_batch unhashed;
    block_stream page_streams[2]; /* by page_class */
    method_plan page_plans[3];    /* stored, small and large */
    uint64_t index_block_size;
    append_state append;
    plugin_needs needs;
    /* How many more bytes will be stored than the files have that they come from. */
    _Atomic uint64_t surplus;
    bool has_begun;
    bool is_between_versions;
    /* A reproducible archive's ID is derived from this seed and the archive's first content. */
    uint8_t id_seed[DIGEST_SIZE];
    bool derives_id;
} version_store;

/* With a `base`, `out` is that archive's own file, and is left alone until there is something new.
 * The struct must not move. Free it whatever the result, which takes back an unfinished append. */
bool store_start(version_store *self, const pack_settings *settings, solid_index *base, output *out,
                 memory_need need, failure *why);
void store_free(version_store *self);

/* Applies protection_inherit() to a new archive. It has no effect once there is content. */
bool store_inherit(version_store *self, const solid_index *from, failure *why);

/* Mixes something that tells this archive from others into the seed of its ID. */
void store_seed_id(version_store *self, const void *bytes, size_t size);

/* Counts bytes of content as progress. Any thread may call it. */
void store_advance(version_store *self, uint64_t size);
/* Has `stored_size` bytes of content, which are to come, count as only `size`. */
void store_count_as(version_store *self, uint64_t size, uint64_t stored_size);

/* Puts at least one byte, all into one block. `position` is their offset in their file. */
bool store_put(version_store *self, block_stream *to, span bytes, uint64_t position, extent *where,
               failure *why);
/* Adds a block that is coded already. It takes over the bytes, and leaves an empty buffer. */
bool store_put_coded(version_store *self, const pleat_codec *codec, size_t raw_size, buffer *coded,
                     uint32_t *number, failure *why);

/* Copies a coded block of another archive. The label's method name must outlive the store. */
bool store_copy_block(version_store *self, const block_label *label, span coded, uint32_t *number,
                      failure *why);

/* Writes the index and commits the version. Every stream of content must have been closed. */
bool store_commit(version_store *self, const snapshot *version, const version_summary *summary,
                  const version_label *label, failure *why);

#endif

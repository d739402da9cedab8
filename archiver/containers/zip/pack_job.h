/* What the packer's parts share: pack_submit.c makes jobs, pack_encode.c does the parallel stage
 * and the digest, and pack_commit.c writes the results in order. */
#ifndef PLEAT_ARCHIVER_PACK_JOB_H
#define PLEAT_ARCHIVER_PACK_JOB_H

#include "archiver/codecs/coder/contest.h"
#include "archiver/containers/writer_calls.h"
#include "archiver/pipeline/halt.h"
#include "archiver/pipeline/pipeline.h"
#include "formats/base/digest.h"
#include "formats/zip/cipher.h"
#include "formats/zip/writer.h"

enum { BATCH_ITEMS = 128, BATCH_BYTES = 1 << 20, KEPT_BYTES = 2 * BATCH_BYTES };

#define APK_RESOURCES "resources.arsc"

typedef struct packer packer;

/* An entry of an open archive. */
typedef struct zip_member {
    const zip_reader *zip;
    const zip_entry *member;
    const char *new_name; /* for its copy; or NULL */
} zip_member;

typedef struct pack_item {
    entry entry;
    const disk_file *file; /* NULL if the content is in the job, or the entry is only copied */
    zip_member copy;       /* the entry to copy; with a file, only if that cannot be read */
    const method_choice *choice;
    span password;
    size_t raw_at;
    size_t payload_at;
    uint8_t digest[DIGEST_SIZE];
    bool is_packed; /* with an outcome too, if the file changed meanwhile */
    failure outcome;
} pack_item;

typedef struct pack_job {
    size_t count;   /* of items in a batch; 0 for a piece, whose entry is items[0] */
    uint64_t bytes; /* of content in a batch; where a piece starts */
    buffer raw;
    buffer coded;
    method how;
    pleat_piece piece;
    uint32_t crc32;
    int fd; /* of a piece's file, or -1; the last piece closes it */
    pack_item items[BATCH_ITEMS];
} pack_job;

typedef struct pack_worker {
    coder coder;
    buffer raw;
    buffer trial;
    buffer kept; /* a batch's files, up to KEPT_BYTES, until they are hashed */
} pack_worker;

/* The entry whose pieces are being written. */
typedef struct open_entry {
    entry entry;
    uint64_t coded_size;
    buffer index;
    pleat_joint joint;
    zip_cipher cipher;
    bool is_begun;
    failure outcome;
} open_entry;

/* Content that is being pushed in. */
typedef struct pushed_content {
    sink sink;
    packer *pack;
    entry entry;
    buffer pending;
    size_t whole_limit; /* up to this size it is coded as a whole */
    uint64_t submitted;
    method how;
} pushed_content;

struct packer {
    archive_writer base;
    pack_settings settings;
    const zip_reader *old; /* the archive that is being updated, or NULL */
    method stored;
    method_choice only_store;
    pipeline *line;
    pack_worker *workers;
    unsigned threads;
    halt stop;

    /* Used only by the submitting thread. */
    pack_job *batch;
    uint64_t batch_bytes;
    pushed_content pushed;

    /* Used only by the commit stage. */
    zip_writer zip;
    open_entry open;
    name_table records; /* where each file's central header is, if names are revisited */
    plugin_needs needs;

    digest_state digest; /* used only by the digest stage */
};

bool submit_file(archive_writer *self, const disk_file *file, const entry *replaces, failure *why);
bool submit_copy(packer *pack, zip_member original, failure *why);
bool submit_content(archive_writer *self, const entry *described, span content, failure *why);
sink *open_pushed_content(archive_writer *self, const entry *described, failure *why);
bool close_pushed_content(archive_writer *self, bool is_whole, failure *why);
void submit_batch(packer *pack);

void pack_encode(void *context, void *job, unsigned worker);
void pack_digest(void *context, void *job, unsigned worker);
void pack_commit(void *context, void *job, unsigned worker);

/* Content up to this size is coded as a whole. So is any that a specialist wants in one part. */
size_t whole_limit(const method_choice *choice);

/* Sets `how` to the choice's only method, or to the one that does best on samples of the content.
 * `is_incompressible` comes in as the probe's verdict, which holds only for deflate, and is cleared
 * if the content is worth coding with this choice all the same. */
bool choose_on_samples(pack_worker *worker, const method_choice *choice, source *content,
                       uint64_t size, bool *is_incompressible, method *how, failure *why);

#endif

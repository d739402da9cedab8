/* Turns solid blocks into the packed streams of 7z folders: it codes them, joins those that belong
 * to one folder, encrypts them and writes them. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FOLDER_OUTPUT_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_FOLDER_OUTPUT_H

#include "archiver/report/report.h"
#include "archiver/write/blocks/cutter.h"
#include "formats/base/array.h"
#include "formats/sevenzip/compose.h"

/* The bits of a block's tag. The blocks of one folder must be closed in a row. */
enum {
    BLOCK_STARTS_FOLDER = 1 << 0,
    BLOCK_ENDS_FOLDER = 1 << 1,
    BLOCK_IS_ENCRYPTED = 1 << 2,
    BLOCK_IS_HEADER = 1 << 3 /* and so counts for no progress */
};

typedef struct folder_output {
    block_receiver receiver;
    output *out;
    report *log;
    sevenzip_key key;              /* set before the first encrypted block is closed */
    ARRAY(sevenzip_chain) folders; /* as written: without their filter and their count of files */

    /* The folder that is being written. */
    uint64_t start;
    uint64_t raw_size;
    uint64_t coded_size;
    size_t largest_block;
    pleat_joint joint;
    sevenzip_step cipher;
    sevenzip_encryptor encryptor;
    buffer unencrypted; /* less than a cipher's block, between calls */
} folder_output;

folder_output folder_output_start(output *out, report *log);
void folder_output_free(folder_output *self);

/* Encrypts the folders that have been written plain, which begin at `start`. None may be open. */
bool folder_output_encrypt_earlier(folder_output *self, uint64_t start, failure *why);

#endif

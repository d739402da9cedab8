/* What a 7z header says, in memory.
 *
 * Packed streams lie back to back in the file. A folder is a tree of coders that turns some of them
 * into one run of bytes, and that run is the content of consecutive files, its substreams. */
#ifndef PLEAT_FORMATS_SEVENZIP_INDEX_H
#define PLEAT_FORMATS_SEVENZIP_INDEX_H

#include "formats/base/wire.h"
#include "formats/entry.h"
#include "formats/sevenzip/spec.h"

typedef struct sevenzip_checksum {
    uint32_t crc32;
    bool is_known;
} sevenzip_checksum;

typedef struct sevenzip_pack {
    uint64_t offset; /* from the end of the start header */
    uint64_t size;
    sevenzip_checksum checksum;
} sevenzip_pack;

/* Where a decoder's input comes from. */
typedef struct sevenzip_input {
    bool is_packed;
    uint8_t index; /* among the folder's packed streams, or else among its coders */
} sevenzip_input;

typedef struct sevenzip_coder {
    uint64_t method;
    span properties;
    uint64_t size; /* of what it decodes to */
    uint8_t first_input;
    uint8_t input_count;
} sevenzip_coder;

typedef struct sevenzip_folder {
    sevenzip_coder *coders;
    sevenzip_input *inputs; /* of all coders, in their order */
    sevenzip_pack *packs;
    size_t substream_count;
    sevenzip_checksum checksum;
    uint8_t coder_count;
    uint8_t pack_count;
    uint8_t main_coder; /* the root of the tree */
    bool is_encrypted;
} sevenzip_folder;

typedef struct sevenzip_substream {
    const sevenzip_folder *folder;
    uint64_t offset; /* in what the folder decodes to */
    uint64_t size;
    sevenzip_checksum checksum;
} sevenzip_substream;

typedef struct sevenzip_streams {
    sevenzip_pack *packs;
    size_t pack_count;
    sevenzip_folder *folders;
    size_t folder_count;
    sevenzip_substream *substreams;
    size_t substream_count;
} sevenzip_streams;

typedef struct sevenzip_file {
    entry entry;
    const sevenzip_substream *content; /* NULL if it has none */
    bool is_anti; /* in an update of another archive: it marks its name as deleted */
} sevenzip_file;

typedef struct sevenzip_index {
    sevenzip_streams streams;
    sevenzip_file *files;
    size_t file_count;
} sevenzip_index;

static inline uint64_t sevenzip_folder_size(const sevenzip_folder *folder)
{
    return folder->coders[folder->main_coder].size;
}

#endif

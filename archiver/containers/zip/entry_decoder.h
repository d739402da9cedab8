/* Decodes ZIP entries and their pieces on one thread, through cipher and codec. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_ENTRY_DECODER_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_ENTRY_DECODER_H

#include "archiver/codecs/coder/piece_batch.h"
#include "archiver/read/delivery.h"
#include "formats/zip/pleat_field.h"
#include "formats/zip/reader.h"

/* An entry on its way to be decoded. */
typedef struct zip_item {
    entry_request request;
    const pleat_codec *codec; /* NULL where there is nothing to decode */
    span password;
    span other_spelling; /* of the password, in another encoding; or empty */
    failure outcome;     /* headers that disagree are noted here, and decoding goes on */
} zip_item;

static inline const zip_entry *member_of(const zip_item *item)
{
    return (const zip_entry *)item->request.entry;
}

typedef struct entry_decoder {
    const zip_reader *zip;
    coder coder;
    input in;
    input plain; /* what a cipher makes of a payload */
    buffer scratch;
    buffer contents; /* of a batch */
} entry_decoder;

entry_decoder entry_decoder_start(const zip_reader *zip, uint64_t memory_limit);
void entry_decoder_free(entry_decoder *self);

/* The codec of an entry that has a payload; or NULL, if pleat lacks its cipher or its method. */
const pleat_codec *zip_find_codec(registry *codecs, const entry *described, failure *why);
/* False if the entry has no index that can be used. */
bool zip_open_index(const zip_entry *member, const pleat_codec *codec, uint64_t memory_limit,
                    piece_index *index);
/* Whether the check at the start of an encrypted entry accepts the password. */
bool zip_entry_opens_with(const zip_reader *zip, const zip_entry *member, span secret);

/* Decodes a small entry, whose sums the caller checks. The content lasts until the next call. */
bool entry_decode_small(entry_decoder *self, zip_item *item, span *content, failure *why);
/* Checks the local header and the password, so that a consumer need not begin an entry in vain. */
bool entry_check_start(entry_decoder *self, zip_item *item, failure *why);
/* Decodes and checks any entry in sequence. Spare threads decode the stream's parts. */
bool entry_decode_into(entry_decoder *self, zip_item *item, delivery *route, resources allowed,
                       failure *why);
/* One wrong password in 256 passes ZipCrypto's check, and then looks like damage. Returns false. */
bool blame_zipcrypto(const zip_item *item, failure *why);

enum { MAX_JOB_PIECES = 2 };

typedef struct unpack_piece {
    indexed_piece place; /* its coded_offset counts from the start of the file */
    bool is_first;       /* of the pieces that are wanted */
    bool is_last;
    bool is_decoded; /* and has the CRC-32 that the index gives */
    pleat_piece piece;
    pleat_joint after; /* the bytes that follow what the codec read */
    buffer raw;
} unpack_piece;

/* Decodes up to MAX_JOB_PIECES that follow each other in an entry with an index. */
void entry_decode_pieces(entry_decoder *self, const zip_item *item, unpack_piece *pieces,
                         size_t count);

#endif

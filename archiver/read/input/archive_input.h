/* One reading of an archive's bytes: it undoes any compression around the archive, and tells the
 * format of what is inside. */
#ifndef PLEAT_ARCHIVER_READ_INPUT_ARCHIVE_INPUT_H
#define PLEAT_ARCHIVER_READ_INPUT_ARCHIVE_INPUT_H

#include "archiver/keys/keychain.h"
#include "archiver/read/input/archive_source.h"
#include "archiver/read/input/decoder_thread.h"
#include "formats/self_extractor.h"
#include "formats/sniff.h"
#include "formats/streams/streams.h"

/* Web servers compress a .tar.gz a second time. */
enum { MAX_COMPRESSION_LAYERS = 2 };

/* What the suffix of an archive's name says of its format. */
typedef enum name_promise { PROMISES_NOTHING, PROMISES_TAR, PROMISES_OTHER } name_promise;

/* A version as the user names it. A zeroed one is the newest. */
typedef struct wanted_version {
    const char *text; /* as it was given. Unless it is a number, it is first tried as a label. */
    int64_t number;   /* negative to count back from the newest; 0 if it is none */
    bool is_date;
    int64_t latest_time; /* the last second of that date */
} wanted_version;

typedef struct open_settings {
    name_promise promise;
    const char *encoding; /* of names that are not marked as UTF-8; may be NULL */
    bool salvages;
    bool wants_all_versions; /* so an older one will do if the newest one's index is lost */
    wanted_version version;
    registry *codecs;
    password *secret;
    key_source *keys;
    signer_list signers; /* one of whom must have signed; or empty */
    resources allowed;
    report *log; /* NULL where the archive is only being looked at, and nothing is to be said */
} open_settings;

typedef struct compression_layer {
    const stream_format *format; /* of its first member */
    stream_unpacker unpacker;
    decoder_thread decoder;
    input decoded;
} compression_layer;

typedef struct archive_input {
    archive_source *source;
    open_settings settings;
    volumes copy; /* the file's bytes, if archive_input_reopen() made this reading */
    input raw;    /* the bytes as they are stored */
    compression_layer layers[MAX_COMPRESSION_LAYERS];
    unsigned layer_count;
    const stream_format *compression; /* of the outermost layer; NULL if there is none */
    input *content;                   /* `raw`, or what the innermost layer gives */
    file_format format;               /* of the content */
    uint64_t inner_start;             /* where a compressed stream begins in a plain file; or 0 */
    volumes spool;                    /* the decompressed content, where `content` is `spooled` */
    scratch_file spool_file;
    input spooled;
    bool was_verified;   /* the compressed stream has been read through for its checksum */
    bool knows_payload;  /* the search for a self-extractor's archive is done */
    sfx_payload payload; /* the result of that search */
} archive_input;

/* The struct must not move. Close it whatever the result; a zeroed one may be closed too. */
bool archive_input_open(archive_input *in, archive_source *from, const open_settings *settings,
                        failure *why);
/* A second reading from the start, which leaves the first where it is. */
bool archive_input_reopen(archive_input *again, const archive_input *first, failure *why);
/* For an rpm package or an initramfs: if a compressed stream begins at the content's position, what
 * it holds becomes the content. Either way `format` is then that of what comes next. */
bool archive_input_descend(archive_input *in, failure *why);
/* The content's size if it can seek, else SIZE_UNKNOWN. */
uint64_t archive_input_size(const archive_input *in);
/* self_extractor_find() for a file that can seek. One search serves every container that asks. */
bool archive_input_find_payload(archive_input *in, uint64_t limit, sfx_payload *found,
                                failure *why);

/* For a format whose index is at its end: saves an uncompressed pipe in TMPDIR. */
bool archive_input_make_seekable(archive_input *in, failure *why);
/* Makes content that has not been consumed yet able to seek, even if it is compressed. */
bool archive_input_spool_content(archive_input *in, failure *why);

/* Reads a compressed stream to its end, where its checksum is. */
bool archive_input_finish(archive_input *in, stream_remarks *remarks, failure *why);
/* Checks a compressed stream in advance, once, by a second reading. A pipe is left unchecked. */
bool archive_input_verify(archive_input *in, failure *why);
void archive_input_close(archive_input *in);

#endif

/* libarchive does not recognise a xar file whose checksum it lacks, which would pass for damage. */
#include "archiver/containers/foreign/libarchive_stream.h"
#include "archiver/containers/foreign/openers.h"
#include "formats/base/big_endian.h"

/* The header's field for the table of contents' checksum: none, SHA-1, MD5, or a later kind. */
enum { CHECKSUM_KIND_AT = 24, KIND_MD5 = 2, KIND_SHA512 = 4 };

entry_stream *xar_stream_open(archive_input *in, failure *why)
{
    uint8_t field[sizeof(uint32_t)];
    if (!source_read(in->raw.from, CHECKSUM_KIND_AT, field, sizeof field, why))
        return NULL;
    if (get32_be(field) > KIND_MD5 && get32_be(field) <= KIND_SHA512) {
        failure_set(why, FAILURE_UNSUPPORTED,
                    "pleat reads xar files with SHA-1 or MD5 checksums, and this has another kind");
        return NULL;
    }
    return libarchive_stream_begin(libarchive_stream_new(sizeof(libarchive_stream), in, why),
                                   FORMAT_XAR, why);
}

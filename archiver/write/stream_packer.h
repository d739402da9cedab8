/* Compresses what is written to it into one .gz, .bz2, .Z, .xz or .zst stream, on every core. */
#ifndef PLEAT_ARCHIVER_WRITE_STREAM_PACKER_H
#define PLEAT_ARCHIVER_WRITE_STREAM_PACKER_H

#include "archiver/codecs/coder/coder.h"
#include "archiver/pipeline/resources.h"
#include "archiver/report/report.h"
#include "formats/streams/streams.h"

typedef struct stream_packer stream_packer;

/* `progress` may be NULL. Any thread may write to `to`, one at a time. Returns NULL on failure. */
stream_packer *stream_packer_start(const stream_format *format, const method *how,
                                   resources allowed, sink *to, report *progress, failure *why);
/* Optional, before the first byte. If `size` bytes will fill every job, their memory is mapped in
 * now by all threads, which spares the writing thread the page faults. */
bool stream_packer_expect(stream_packer *pack, uint64_t size, failure *why);
sink *stream_packer_sink(stream_packer *pack);
bool stream_packer_finish(stream_packer *pack, failure *why);
/* Accepts NULL. */
void stream_packer_free(stream_packer *pack);

#endif

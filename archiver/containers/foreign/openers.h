/* The openers of this container's formats. Each returns NULL on failure. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_FOREIGN_OPENERS_H
#define PLEAT_ARCHIVER_CONTAINERS_FOREIGN_OPENERS_H

#include "archiver/containers/facts.h"
#include "archiver/read/stream/entry_stream.h"

entry_stream_opener cpio_stream_open;
entry_stream_opener rpm_stream_open;
entry_stream_opener ar_stream_open;
entry_stream_opener xar_stream_open;
/* `start` is not 0 in a self-extractor. */
entry_stream *cab_stream_open(archive_input *in, uint64_t start, failure *why);
entry_stream *lha_stream_open(archive_input *in, uint64_t start, failure *why);

/* Adds the other cabinets of its set to the parts and the size. */
void cab_stream_describe(const entry_stream *base, archive_facts *facts);

#endif

/* A name that is typed exactly does not also select its twin in another Unicode spelling. Without
 * an index, the twin can come first, so the archive is then searched for the exact name. */
#ifndef PLEAT_ARCHIVER_READ_STREAM_EXACT_SPELLINGS_H
#define PLEAT_ARCHIVER_READ_STREAM_EXACT_SPELLINGS_H

#include "archiver/names/selection.h"
#include "archiver/read/stream/entry_stream.h"

/* Call it before selection_takes(). It reads the archive again at most once, and only if that could
 * change whether `next` is taken. Of a pipe it sees only what has come so far. */
void look_for_exact_spellings(selection *chosen, const entry *next, const archive_input *first,
                              entry_stream_opener *open);

#endif

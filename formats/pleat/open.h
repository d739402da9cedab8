/* Opens a .pleat file: reads its head, gets its key, and finds its newest version. */
#ifndef PLEAT_FORMATS_PLEAT_OPEN_H
#define PLEAT_FORMATS_PLEAT_OPEN_H

#include "formats/pleat/file.h"

typedef enum open_mode {
    OPEN_USUAL,
    OPEN_BESIDE_WRITER, /* another program is appending, and has not yet committed its version */
    /* Records are also found where they have moved to, and the newest version of which any commit
     * survives is taken even if it is incomplete. */
    OPEN_SALVAGE
} open_mode;

/* Recognises an archive whose head is lost, by its end record. */
bool solid_has_tail(source *from, uint64_t size);

/* The struct must not move. Close it whatever the result. */
bool solid_file_open(solid_file *file, source *from, uint64_t size, open_mode mode,
                     key_source *keys, failure *why);
void solid_file_close(solid_file *file);
/* False also where it cannot be read. */
bool solid_has_signature_at(source *from, uint64_t position);

#endif

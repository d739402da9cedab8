/* The calls of a container that can hold recovery data. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_REPAIR_CALLS_H
#define PLEAT_ARCHIVER_CONTAINERS_REPAIR_CALLS_H

#include "archiver/containers/container.h"

/* What a test has found out about damage and recovery data. */
typedef enum repair_outlook {
    OUTLOOK_NONE,
    OUTLOOK_REPAIRABLE,
    OUTLOOK_BEYOND_REPAIR
} repair_outlook;

/* What the records of a file say of it, without its index. */
typedef enum record_state {
    RECORDS_SOUND,
    RECORDS_TORN, /* sound, but for some that an update which was killed left half written */
    RECORDS_DAMAGED
} record_state;

typedef struct repair_result {
    bool is_written; /* there is a mended copy */
    uint64_t restored_size;
    uint64_t junk_size; /* bytes after its end that are left out, since they hold nothing of it */
    bool was_realigned; /* bytes had been lost or inserted, which had moved all that follows */
    bool has_parity;
    record_state records; /* of the mended copy, if there is one */
} repair_result;

typedef struct repair_calls {
    /* After an unpack() that has checked the whole archive. */
    repair_outlook (*outlook)(const archive_reader *self);
    /* Writes a mended copy of the file. It needs no reader, since the index may be lost. */
    bool (*repair)(volumes *damaged, output *out, unsigned threads, repair_result *result,
                   failure *why);
    /* Whether joined parts are those of one archive of this container. If so, each is put where it
     * belongs, with zeros for what is missing between them, and any beyond its end are dropped. It
     * needs no key. */
    bool (*lay_out_parts)(volumes *file);
} repair_calls;

#endif

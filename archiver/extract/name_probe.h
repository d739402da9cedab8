/* Finds out which names a file system takes, before an entry is given one.
 *
 * No call tells that: FAT, SMB and others refuse a name only when a file is created. So a name is
 * tried, by creating and removing it, if it has a trait that no accepted name has had: a new byte,
 * a greater length, a dot at its end. Plain names are never tried, and others a few times a run. */
#ifndef PLEAT_ARCHIVER_NAME_PROBE_H
#define PLEAT_ARCHIVER_NAME_PROBE_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/types.h>

/* What the accepted names had, on one file system. A zeroed one knows nothing. */
typedef struct name_probe {
    dev_t device;
    size_t most_bytes;
    size_t most_characters; /* which is what Windows' file systems count */
    unsigned oddities;
    bool has_byte[UINT8_MAX + 1];
} name_probe;

typedef enum name_verdict { NAME_ACCEPTED, NAME_TOO_LONG, NAME_INVALID } name_verdict;

/* Whether the name is accepted without a try. */
bool name_probe_knows(name_probe *probe, dev_t device, const char *name);
/* A failure that is not the name's fault counts as accepted, since the entry will meet it again. */
name_verdict name_probe_try(name_probe *probe, dev_t device, int folder, const char *name);

#endif

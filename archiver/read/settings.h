/* What a reader needs to decode an archive's entries and hand them to a consumer. */
#ifndef PLEAT_ARCHIVER_READ_SETTINGS_H
#define PLEAT_ARCHIVER_READ_SETTINGS_H

#include "archiver/codecs/registry/registry.h"
#include "archiver/keys/password.h"
#include "archiver/names/selection.h"
#include "archiver/pipeline/resources.h"

typedef struct unpack_settings {
    selection *chosen;
    registry *codecs;
    password *secret;
    resources allowed;
    uint64_t max_size; /* of all chosen entries together; UINT64_MAX for no limit, like the next */
    uint64_t max_entries;
    bool salvages;
    report *log;
} unpack_settings;

#endif

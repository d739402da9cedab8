/* What a .pleat archive is as a whole: its keys, signer, parity, versions and plugins. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_FACTS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_READ_FACTS_H

#include "archiver/containers/container.h"

bool solid_describe(archive_reader *base, archive_facts *facts, failure *why);
bool solid_describe_locked(archive_input *in, archive_facts *facts, failure *why);

#endif

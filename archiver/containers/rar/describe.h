/* Completes the entries of a RAR archive with what no single header can tell. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_RAR_DESCRIBE_H
#define PLEAT_ARCHIVER_CONTAINERS_RAR_DESCRIBE_H

#include "archiver/read/input/archive_input.h"
#include "formats/rar/index.h"

bool rar_describe_members(rar_index *index, const open_settings *settings, failure *why);

#endif

/* The calls that pleat.c puts into the tables of the container. Each has its own file. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_CALLS_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_CALLS_H

#include "archiver/containers/pleat/read/reader.h"
#include "archiver/containers/version_calls.h"

extern const writer_calls solid_writer_calls;

bool solid_unpack(archive_reader *base, const unpack_settings *settings, consumer *to,
                  failure *why);
bool solid_read_catalog(archive_reader *base, bool for_comparison, catalog *entries, failure *why);
bool solid_history(archive_reader *base, selection *chosen, report *log, file_history *found,
                   failure *why);
bool solid_compact(archive_reader *old, compact_rules rules, const pack_settings *settings,
                   output *out, compact_result *result, failure *why);
version_mapper *solid_start_mapper(archive_reader *base, content_map *common, failure *why);
bool solid_repair(volumes *damaged, output *out, unsigned threads, repair_result *result,
                  failure *why);
bool solid_lay_out_parts(volumes *file);

#endif

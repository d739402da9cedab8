/* Hands a version's entries to a consumer. */
#include "archiver/read/indexed/unpack.h"
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/maintain/verify.h"
#include "archiver/containers/pleat/maintain/verify_protection.h"
#include "archiver/containers/pleat/read/entries.h"

static bool unpack_entries(solid_reader *reader, bool with_older, const unpack_settings *settings,
                           consumer *to, failure *why)
{
    older_entry_list older = {0};
    content_map map;
    const bool ok = map_start(&map, &reader->base.in->source->file, settings, why) &&
                    load_chosen_entries(reader, settings, why) &&
                    (!with_older || find_older_entries(reader, &older, settings->log, why)) &&
                    map_loaded_entries(reader, &older, &map, why) &&
                    unpack_indexed(&map, to, &reader->memory.pool, why);
    map_free(&map);
    array_free(&older);
    return ok;
}

bool solid_unpack(archive_reader *base, const unpack_settings *settings, consumer *to, failure *why)
{
    solid_reader *reader = (solid_reader *)base;
    report *log = settings->log;
    const bool checks_all = to->checks_archive && settings->chosen->count == 0 &&
                            base->in->settings.version.text == NULL;
    const uint64_t earlier_problems = log->problems;
    if (checks_all)
        verify_parity(reader);
    report_ends(reader, log);
    const bool ok = unpack_entries(reader, checks_all, settings, to, why) &&
                    (!checks_all ||
                     (verify_records(reader, log, why) &&
                      (log->problems > earlier_problems || verify_authenticity(reader, log, why))));
    if (to->checks_archive)
        report_repair_outlook(reader, earlier_problems, log);
    if (ok && !checks_all)
        report_use_of_copy(reader, log);
    return ok;
}

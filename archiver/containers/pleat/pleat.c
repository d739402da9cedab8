#include "archiver/containers/all.h"
#include "archiver/containers/pleat/calls.h"
#include "archiver/containers/pleat/protect/signers.h"
#include "archiver/containers/pleat/read/facts.h"
#include "archiver/containers/pleat/read/map.h"
#include "archiver/containers/pleat/write/levels.h"

static bool is_whole(archive_reader *base)
{
    const solid_file *file = &((solid_reader *)base)->file;
    return !file->has_damaged_head && file->newest.end == file->size;
}

static bool read_versions(archive_reader *base, report *log, version_list *versions, failure *why)
{
    solid_reader *self = (solid_reader *)base;
    commit_list commits = {0};
    report_ends(self, log);
    bool ok = read_commits(&self->file, &commits, why);
    if (!ok && why->kind == FAILURE_DAMAGED) {
        report_problem(log, NULL, why);
        ok = true;
    }
    for (size_t i = 0; ok && i < commits.count; i++) {
        const commit *each = &commits.items[i];
        const bool is_signature_sound = check_own_signature(&self->file, each, why);
        if (!is_signature_sound)
            report_problem(log, NULL, why);
        archive_version version = describe_version(each);
        version.protection.is_signed &= is_signature_sound;
        ok = array_push(versions, version, why);
    }
    free_commits(&commits);
    return ok;
}

static uint64_t count_versions(const archive_reader *base)
{
    return ((const solid_reader *)base)->file.newest.version;
}

static repair_outlook outlook(const archive_reader *base)
{
    return ((const solid_reader *)base)->outlook;
}

static const reader_calls reads = {
    .open = solid_reader_open,
    .unpack = solid_unpack,
    .is_whole = is_whole,
    .map_content = solid_map_content,
    .lacks_plugin = lacks_numbered_method,
    .describe = solid_describe,
    .describe_locked = solid_describe_locked,
    .close = solid_reader_close,
};

const container solid_container = {
    .name = ".pleat",
    .abilities = CAN_SEEK | CAN_MIX_METHODS | KEEPS_FILE_SYSTEM | KEEPS_COMMENT | CAN_SEAL |
                 CAN_SIGN | IS_FOR_BACKUPS | KEEPS_PREFERENCES,
    .default_method = SOLID_DEFAULT_METHOD,
    .max_level = SMALLEST_LEVEL,
    .recognition = RECOGNISE_UNASKED,
    .reads = &reads,
    .writes = &solid_writer_calls,
    .updates = &(const update_calls){.read_catalog = solid_read_catalog},
    .versions = &(const version_calls){count_versions, read_versions, solid_history, solid_compact,
                                       solid_start_mapper},
    .repairs = &(const repair_calls){outlook, solid_repair, solid_lay_out_parts},
};

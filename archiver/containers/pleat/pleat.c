#include "archiver/containers/pleat/pleat.h"

#include "archiver/containers/pleat/maintain/compact.h"
#include "archiver/containers/pleat/maintain/repair.h"
#include "archiver/containers/pleat/protect/signers.h"
#include "archiver/containers/pleat/read/catalog.h"
#include "archiver/containers/pleat/read/map.h"
#include "archiver/containers/pleat/read/unpack.h"
#include "archiver/containers/pleat/write/levels.h"
#include "archiver/containers/pleat/write/writer.h"

static archive_reader *open_reader(archive_input *in, failure *why)
{
    return solid_reader_open(&solid_container, in, why);
}

static bool is_whole(archive_reader *base)
{
    const solid_file *file = &((solid_reader *)base)->file;
    return !file->has_damaged_head && file->newest.end == file->size;
}

static bool read_versions(archive_reader *base, report *log, buffer *versions, failure *why)
{
    solid_reader *self = (solid_reader *)base;
    buffer commits = {0};
    report_ends(self, log);
    bool ok = read_commits(self, 1, &commits, why);
    if (!ok && why->kind == FAILURE_DAMAGED) {
        report_problem(log, NULL, why);
        ok = true;
    }
    for (size_t at = 0; ok && at < commits.size; at += sizeof(commit)) {
        const commit *each = (const commit *)(commits.data + at);
        const bool is_signature_sound = check_own_signature(&self->file, each, why);
        if (!is_signature_sound)
            report_problem(log, NULL, why);
        archive_version version = {.number = each->version,
                                   .time = each->summary.time,
                                   .time_nanoseconds = each->summary.time_nanoseconds,
                                   .entries = each->summary.entries,
                                   .files = each->summary.files,
                                   .size = each->summary.size,
                                   .added_size = each->end - each->start,
                                   .protection = protection_of(each)};
        version.protection.is_signed &= is_signature_sound;
        ok = buffer_append(versions, &version, sizeof version, why);
    }
    free_commits(&commits);
    return ok;
}

static const reader_calls reads = {
    .open = open_reader,
    .unpack = solid_unpack,
    .is_whole = is_whole,
    .read_catalog = solid_read_catalog,
    .read_versions = read_versions,
    .compact = solid_compact,
    .map_content = solid_map_content,
    .repair = solid_repair,
    .close = solid_reader_close,
};

const container solid_container = {
    .name = ".pleat",
    .abilities = CAN_SEEK | CAN_UPDATE | CAN_MIX_METHODS | KEEPS_FILE_SYSTEM | KEEPS_COMMENT |
                 KEEPS_VERSIONS | CAN_SEAL | CAN_SIGN | CAN_REPAIR | IS_FOR_BACKUPS,
    .default_method = SOLID_DEFAULT_METHOD,
    .reads = &reads,
    .writes = &solid_writer_calls,
};

#include "archiver/compare/disk_properties.h"

#include "archiver/write/disk.h"

#include <unistd.h>

disk_describer disk_describer_start(snapshot *into, const pack_settings *files, report *log)
{
    static const property_source disk = {.times = TIMES_ALWAYS_EXACT,
                                         .keeps_attributes = true,
                                         .keeps_hard_links = true,
                                         .is_disk = true};
    into->knows_links = true;
    return (disk_describer){.into = into,
                            .files = files,
                            .log = log,
                            .metadata = {.wanted.owner = true},
                            .properties = {.source = disk},
                            .hides_trusted = geteuid() != 0}; /* see xattr(7) */
}

static bool number_file(disk_describer *self, const disk_file *file, uint32_t *number, failure *why)
{
    const uint32_t *known =
        file->has_other_names ? identity_table_find(&self->numbers, file) : NULL;
    *number = known != NULL ? *known : snapshot_new_file_number(self->into);
    return known != NULL || !file->has_other_names ||
           identity_table_set(&self->numbers, file, *number, why);
}

/* A path gives the attributes of a symbolic link, so a file is opened only to follow one. */
static bool read_metadata(disk_describer *self, const disk_file *file, arena *pool, metadata *to,
                          failure *why)
{
    const bool opens =
        self->metadata.wanted.attributes && self->files->follows_links && S_ISREG(file->mode);
    const int fd = opens ? disk_open(self->files, file, why) : -1;
    const bool ok = disk_read_metadata(self->files, &self->metadata, file, fd, pool, to, why);
    if (fd >= 0)
        close(fd);
    return ok && (!opens || fd >= 0);
}

bool disk_describe(disk_describer *self, const disk_file *file, const file_properties *other,
                   snapshot_item *item, failure *why)
{
    const property_set in_attributes = property_bit(PROPERTY_ATTRIBUTES) |
                                       property_bit(PROPERTY_ACL) |
                                       property_bit(PROPERTY_DEFAULT_ACL);
    self->metadata.wanted.attributes = other != NULL && (other->known & in_attributes) != 0;
    arena scratch = {0};
    metadata found;
    failure problem;
    const bool is_complete = read_metadata(self, file, &scratch, &found, &problem);
    if (!is_complete)
        report_problem(self->log, file->path, &problem);
    entry described = disk_file_entry(file);
    described.metadata = &found;
    item->properties = properties_of(&self->properties, &described, &self->into->pool, why);
    arena_free(&scratch);
    if (item->properties == NULL)
        return false;
    if (!is_complete)
        item->properties->ignored = in_attributes; /* that has been reported as trouble */
    item->properties->hides_trusted = self->hides_trusted;
    return number_file(self, file, &item->file_number, why);
}

void disk_describer_free(disk_describer *self)
{
    metadata_reader_free(&self->metadata);
    property_reader_free(&self->properties);
    identity_table_free(&self->numbers);
}

/* Puts files from the disk into their rows of a draft, and their content into blocks.
 *
 * The calls return false only if the archive cannot be finished. A file that cannot be read is
 * reported, and its row stays as it was. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_FILE_PACKER_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_WRITE_FILE_PACKER_H

#include "archiver/containers/pleat/dedup/similar_files.h"
#include "archiver/containers/pleat/unwrap/intake.h"
#include "archiver/containers/pleat/write/file_loader.h"

typedef struct file_packer {
    const pack_settings *settings;
    version_draft *draft;
    intake *entries;
    metadata_reader metadata;
    buffer bytes;
    intake_writer writers[GROUP_MAX_MEMBERS];
} file_packer;

void file_packer_start(file_packer *self, version_draft *draft, intake *entries);
void file_packer_free(file_packer *self);

bool pack_loaded_file(file_packer *self, queued_file *queued, loaded_file *loaded, failure *why);
/* Packs a group of regular files of any size, a segment at a time, in the order of its schedule. */
bool pack_file_group(file_packer *self, const file_group *group, failure *why);

#endif

/* Tells the engine where the content of a 7z file lies. Each folder is a sequential unit, so a file
 * costs only the part of its folder up to its own end, and damage further on does not touch it. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_MAP_H
#define PLEAT_ARCHIVER_CONTAINERS_SEVENZIP_MAP_H

#include "archiver/containers/sevenzip/coder_tree.h"
#include "archiver/read/indexed/content_map.h"

/* Maps the files that the settings choose. */
bool map_chosen_files(content_map *map, folder_context *folders, const sevenzip_index *index,
                      failure *why);
/* Maps one stream as the only content after the empty one, for a header that is itself packed. */
bool map_lone_stream(content_map *map, folder_context *folders, const sevenzip_substream *part,
                     failure *why);

static inline password_use password_use_of(const sevenzip_folder *folder)
{
    return folder->is_encrypted ? PASSWORD_UNTESTED : PASSWORD_UNUSED;
}

#endif

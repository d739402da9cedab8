/* Decodes the units that map.c cuts a ZIP file into. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_UNIT_DECODER_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_UNIT_DECODER_H

#include "archiver/containers/zip/reader.h"
#include "formats/zip/pleat_field.h"

/* The `detail` of a unit. */
typedef struct zip_unit {
    const zip_entry *member;
    const pleat_codec *codec;
    indexed_piece piece; /* of size 0 where the unit is the whole entry */
} zip_unit;

unit_decoder *zip_start_decoder(const content_map *map, failure *why);

#endif

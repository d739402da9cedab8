/* Finds the newest session of an image. A disc grows by sessions, each with descriptors and trees
 * of its own, which also list the files that it keeps from earlier ones. Its addresses count from
 * the start of the disc. Only a drive knows where the sessions begin, so an image has one of three
 * forms:
 *
 * - The newest descriptors were copied over the first, as xorriso and growisofs do.
 * - The sessions just follow each other, perhaps with the gaps that the disc had between them.
 * - It is one later session alone, as `genisoimage -C` writes it. */
#ifndef PLEAT_FORMATS_ISO_SESSION_H
#define PLEAT_FORMATS_ISO_SESSION_H

#include "formats/iso/volume.h"

bool iso_find_newest_session(iso_volume *disc, source *image, uint64_t size, failure *why);

/* By how many bytes the image is shorter than its volume. */
uint64_t iso_missing_bytes(const iso_volume *disc);

#endif

/* The sides of a disc usually list the same files, but a writer can hide any file from any side.
 * So that none is lost, the files of a further side are paired with those that are known, and the
 * ones that find no partner are added. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_DISC_MERGE_H
#define PLEAT_ARCHIVER_CONTAINERS_DISC_MERGE_H

#include "archiver/containers/disc/catalog.h"

/* Leaves both in any order. Two different files of one name are a flaw of `known`, which keeps its
 * own. */
bool catalog_merge(catalog *known, catalog *other, disc_image *image, failure *why);

#endif

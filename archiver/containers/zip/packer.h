/* Turns files, content and other archives' entries into a ZIP file, in the order given. Small
 * entries go through the pipeline in batches, and a large one as pieces. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_ZIP_PACKER_H
#define PLEAT_ARCHIVER_CONTAINERS_ZIP_PACKER_H

#include "archiver/containers/writer_calls.h"

extern const writer_calls zip_writer_calls;

#endif

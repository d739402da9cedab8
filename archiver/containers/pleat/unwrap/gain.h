/* Tries out whether a segment is smaller unwrapped. */
#ifndef PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_GAIN_H
#define PLEAT_ARCHIVER_CONTAINERS_PLEAT_UNWRAP_GAIN_H

#include "archiver/containers/pleat/unwrap/segment_job.h"

bool part_goes_to_plugin(const segment_job *job, const coder *worker, const inner_part *part);

/* Codes the segment both ways. That cannot see what other files have in common with the inner ones,
 * so it errs on the side of leaving a file as it is. */
bool segment_gains(const segment_job *job, block_coder *worker, bool *gains, failure *why);

#endif

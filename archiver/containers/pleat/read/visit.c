#include "archiver/containers/pleat/read/visit.h"

#include "formats/base/buffer.h"

enum { SHARE_SIZE = 128 << 10, MAX_SHARES = 128 };

static void visit_share(void *context, void *job, unsigned worker)
{
    block_visitor *visitor = context;
    visitor->visit(visitor, worker, job);
}

pipeline *visit_start_sharing(block_visitor *visitor, unsigned threads, failure *why)
{
    const pipeline_plan plan = {.stages = {{visit_share, false}},
                                .context = visitor,
                                .threads = threads,
                                .slots = MAX_SHARES,
                                .job_size = sizeof(block_visit)};
    return pipeline_start(&plan, why);
}

void visit_in_shares(pipeline *line, block_visit whole)
{
    whole.shares = (unsigned)min_size(whole.raw.size / SHARE_SIZE + 1, MAX_SHARES);
    for (whole.share = 0; whole.share < whole.shares; whole.share++) {
        *(block_visit *)pipeline_claim(line) = whole;
        pipeline_submit(line);
    }
    pipeline_drain(line);
}

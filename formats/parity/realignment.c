#include "formats/parity/realignment.h"

#include "formats/base/crc32.h"
#include "formats/parity/search.h"
#include "formats/pleat/scan.h"

/* Bytes that have all moved by the same distance. It ends where the next one begins. */
typedef struct shifted_run {
    uint64_t offset;   /* where they belong */
    uint64_t position; /* where they are */
    /* Of the last header before the run. The shift begins somewhere after that. */
    uint64_t earliest_offset;
} shifted_run;

static const shifted_run *find_run(const realignment *self, uint64_t offset)
{
    const shifted_run *runs = self->runs.items;
    return &runs[PARTITION_POINT(i, 1, self->runs.count, runs[i].offset <= offset) - 1];
}

static bool read_realigned(source *base, uint64_t offset, uint8_t *to, size_t size, size_t *got,
                           failure *why)
{
    const realignment *self = (const realignment *)base;
    const shifted_run *run = find_run(self, offset);
    const uint64_t position = run->position + (offset - run->offset);
    if (run == array_last(&self->runs))
        return self->base->read(self->base, position, to, size, got, why);
    size = min_size(size, run[1].offset - offset);
    if (position < run[1].position)
        return self->base->read(self->base, position, to,
                                min_size(size, run[1].position - position), got, why);
    memset(to, 0, size);
    *got = size;
    return true;
}

/* Offsets must rise, which passes over an earlier state of the archive that is stored inside it. A
 * false header must not make the file huge, so it can at most double. */
static bool find_runs(realignment *self, const archive_id *id, failure *why)
{
    shifted_run latest = {0}; /* the last header that was taken */
    found_record record;
    if (!array_push(&self->runs, latest, why))
        return false;
    for (scan_next(self->base, self->base_size, 0, id, &record); record.position < self->base_size;
         scan_advance(self->base, self->base_size, &record)) {
        const shifted_run next = {record.header.offset, record.position, latest.offset};
        const uint64_t expected = next.offset - latest.offset;
        const uint64_t present = next.position - latest.position;
        const uint64_t lost = expected - min_u64(expected, present);
        if (next.offset <= latest.offset || lost > self->base_size - self->lost_size)
            continue;
        self->lost_size += lost;
        self->dropped_size += present - min_u64(expected, present);
        if (expected != present && !array_push(&self->runs, next, why))
            return false;
        latest = next;
    }
    self->size = self->base_size + self->lost_size - self->dropped_size;
    return true;
}

static bool is_sound_at(source *from, uint64_t position, const parity_group *group, uint64_t shard,
                        source *aligned)
{
    const shard_place place = parity_shard(group, shard);
    uint8_t bytes[SHARD_SIZE] = {0};
    uint32_t expected;
    failure ignored;
    return parity_find_checksum(aligned, group, shard, &expected) &&
           source_read(from, position, bytes + place.skipped, place.size, &ignored) &&
           crc32_update(0, bytes, sizeof bytes) == expected;
}

/* So far a run begins at a header, but the shift began inside the record before that, which may be
 * megabytes long. The run takes over all sectors from the first one on that passes its checksum
 * under the run's own shift. */
static void extend_backwards(realignment *self, shifted_run *run, const parity_group *group)
{
    const uint64_t first = max_u64(run->earliest_offset + RECORD_HEADER_SIZE, group->start);
    const uint64_t end = min_u64(run->offset, group->parity_start);
    for (uint64_t offset = first + -first % SHARD_SIZE; offset < end; offset += SHARD_SIZE) {
        const uint64_t distance = run->offset - offset;
        if (distance < run->position - run[-1].position &&
            is_sound_at(self->base, run->position - distance, group,
                        offset / SHARD_SIZE - group->start / SHARD_SIZE, &self->source)) {
            run->position -= distance;
            run->offset = offset;
            return;
        }
    }
}

bool realignment_start(realignment *self, source *base, uint64_t size, const archive_id *id,
                       failure *why)
{
    *self = (realignment){.source = {read_realigned}, .base = base, .base_size = size};
    parity_group_list found = {0};
    const bool ok =
        find_runs(self, id, why) && (!realignment_has_moved(self) ||
                                     parity_find_groups(&self->source, self->size, &found, why));
    const parity_group *groups = found.items;
    for (size_t run = 1, group = 0; ok && run < self->runs.count && group < found.count;) {
        if (groups[group].end <= self->runs.items[run].offset)
            group++;
        else
            extend_backwards(self, &self->runs.items[run++], &groups[group]);
    }
    array_free(&found);
    return ok;
}

void realignment_free(realignment *self)
{
    array_free(&self->runs);
}

#include "archiver/containers/pleat/dedup/interleave.h"

#include <stdlib.h>

enum {
    /* Interleaving leaves each member a smaller part of a block. It pays where at least one in this
     * many of a file's fingerprints comes to lie near its match. */
    MIN_MATCH_DIVISOR = 10,
    NEAR_STEPS = 8,
    MIN_WEIGHT = 2,
    SLOTS_PER_SEGMENT = 256
};

#define NO_SEGMENT UINT32_MAX

/* The latest segment that has a fingerprint. Fingerprints that collide push each other out. */
typedef struct occurrence {
    uint32_t fingerprint;
    uint16_t file; /* the file's number plus 1, or 0 in an empty slot */
    uint16_t segment;
} occurrence;

/* Where a segment of the joining file would best go. */
typedef struct placement {
    uint32_t after;  /* a step of the group's schedule */
    uint32_t weight; /* how many of the segment's fingerprints occur near that step */
    /* The heaviest increasing subsequence that ends with this segment. */
    uint32_t total_weight;
    uint32_t previous;
} placement;

typedef struct planner {
    sketched_file *files;
    uint32_t max_held;
    occurrence *occurrences;
    size_t slot_count;
    uint32_t *first_segment; /* for each file: where its segments begin in `step_of` */
    uint32_t *step_of;       /* for each segment of all files: its step in its schedule */
    uint32_t *votes;         /* for each leader: the fingerprints shared with the joining file */
    placement *placements;   /* for each segment of the joining file */
} planner;

static occurrence *slot_of(const planner *self, uint32_t fingerprint)
{
    return &self->occurrences[(uint64_t)fingerprint * self->slot_count >> 32];
}

static const occurrence *find_occurrence(const planner *self, uint32_t fingerprint)
{
    const occurrence *found = slot_of(self, fingerprint);
    return found->file != 0 && found->fingerprint == fingerprint ? found : NULL;
}

static uint32_t leader_of(const planner *self, const occurrence *found)
{
    return self->files[found->file - 1].leader;
}

static void add_occurrences(const planner *self, uint32_t number)
{
    const sketched_file *file = &self->files[number];
    for (uint32_t segment = 0; segment < file->segment_count; segment++) {
        const sketch *samples = &file->segments[segment];
        for (uint32_t i = 0; i < samples->count; i++)
            *slot_of(self, samples->fingerprints[i]) =
                (occurrence){samples->fingerprints[i], (uint16_t)(number + 1), (uint16_t)segment};
    }
}

static bool has_room(const planner *self, const sketched_file *leader, const sketched_file *file)
{
    return leader->member_count < GROUP_MAX_MEMBERS &&
           leader->schedule.size - leader->segment_count + file->segment_count <= self->max_held;
}

/* The leader of the group that has most of the file's fingerprints, or else the file itself. */
static uint32_t most_similar_group(const planner *self, uint32_t number,
                                   uint32_t *fingerprint_count)
{
    const sketched_file *file = &self->files[number];
    uint32_t best = number;
    memset(self->votes, 0, (number + 1) * sizeof *self->votes);
    *fingerprint_count = 0;
    for (const sketch *samples = file->segments; samples < file->segments + file->segment_count;
         samples++) {
        *fingerprint_count += samples->count;
        for (uint32_t i = 0; i < samples->count; i++) {
            const occurrence *found = find_occurrence(self, samples->fingerprints[i]);
            const uint32_t leader = found != NULL ? leader_of(self, found) : number;
            if (leader != number && has_room(self, &self->files[leader], file) &&
                ++self->votes[leader] > self->votes[best])
                best = leader;
        }
    }
    return best;
}

static int compare_steps(const void *a, const void *b)
{
    const uint32_t first = *(const uint32_t *)a;
    const uint32_t second = *(const uint32_t *)b;
    return order_of(first, second);
}

/* Places a segment at the median step of its matches, so that a few stray ones do no harm. */
static placement place_segment(const planner *self, const sketch *samples, uint32_t leader)
{
    uint32_t steps[SKETCH_MAX_FINGERPRINTS];
    uint32_t count = 0;
    for (uint32_t i = 0; i < samples->count; i++) {
        const occurrence *found = find_occurrence(self, samples->fingerprints[i]);
        if (found != NULL && leader_of(self, found) == leader)
            steps[count++] = self->step_of[self->first_segment[found->file - 1] + found->segment];
    }
    qsort(steps, count, sizeof *steps, compare_steps);
    placement result = {.after = count > 0 ? steps[count / 2] : 0};
    for (uint32_t i = 0; i < count; i++)
        result.weight +=
            steps[i] + NEAR_STEPS >= result.after && steps[i] <= result.after + NEAR_STEPS;
    return result;
}

/* Returns the last segment of the heaviest increasing subsequence, or NO_SEGMENT. */
static uint32_t chain_placements(placement *all, uint32_t count)
{
    uint32_t last = NO_SEGMENT;
    for (uint32_t i = 0; i < count; i++) {
        if (all[i].weight < MIN_WEIGHT)
            continue;
        uint32_t before = 0;
        all[i].previous = NO_SEGMENT;
        for (uint32_t j = 0; j < i; j++) {
            if (all[j].after <= all[i].after && all[j].total_weight > before) {
                before = all[j].total_weight;
                all[i].previous = j;
            }
        }
        all[i].total_weight = before + all[i].weight;
        if (last == NO_SEGMENT || all[i].total_weight > all[last].total_weight)
            last = i;
    }
    return last;
}

/* Places the segments that are not in the chain evenly between those that are. */
static void fill_gaps(placement *all, uint32_t count, uint32_t last, uint32_t last_step)
{
    uint32_t end = count;
    uint32_t high = last_step;
    for (uint32_t link = last;; link = all[link].previous) {
        const uint32_t begin = link == NO_SEGMENT ? 0 : link + 1;
        const uint32_t low = link == NO_SEGMENT ? 0 : all[link].after;
        for (uint32_t i = begin; i < end; i++)
            all[i].after =
                low + (uint32_t)((uint64_t)(high - low) * (i - begin + 1) / (end - begin + 1));
        if (link == NO_SEGMENT)
            return;
        end = link;
        high = low;
    }
}

/* Merges the file's segments into a group's schedule. The group may be its own, and empty. */
static bool join(const planner *self, uint32_t number, uint32_t leader, failure *why)
{
    sketched_file *file = &self->files[number];
    sketched_file *group = &self->files[leader];
    if (!buffer_reserve(&group->schedule, file->segment_count, why))
        return false;
    uint8_t *schedule = group->schedule.data;
    for (size_t old = group->schedule.size, own = file->segment_count; own > 0;) {
        const size_t step = old + own - 1;
        if (old > 0 && self->placements[own - 1].after < old - 1) {
            schedule[step] = schedule[--old];
        } else {
            schedule[step] = (uint8_t)group->member_count;
            own--;
        }
    }
    group->schedule.size += file->segment_count;
    group->members[group->member_count++] = number;
    file->leader = leader;
    return true;
}

/* Fills `step_of` for the segments of a group's members. */
static void number_steps(const planner *self, const sketched_file *leader)
{
    uint32_t segments_seen[GROUP_MAX_MEMBERS] = {0};
    for (uint32_t step = 0; step < leader->schedule.size; step++) {
        const uint8_t member = leader->schedule.data[step];
        self->step_of[self->first_segment[leader->members[member]] + segments_seen[member]++] =
            step;
    }
}

/* Sets the placements, and says whether the file gains enough from them. */
static bool align(const planner *self, const sketched_file *file, uint32_t leader,
                  uint32_t fingerprint_count)
{
    for (uint32_t i = 0; i < file->segment_count; i++)
        self->placements[i] = place_segment(self, &file->segments[i], leader);
    const uint32_t last = chain_placements(self->placements, file->segment_count);
    if (last == NO_SEGMENT ||
        self->placements[last].total_weight * MIN_MATCH_DIVISOR < fingerprint_count)
        return false;
    fill_gaps(self->placements, file->segment_count, last,
              (uint32_t)self->files[leader].schedule.size - 1);
    return true;
}

static bool plan_file(const planner *self, uint32_t number, failure *why)
{
    uint32_t fingerprint_count;
    uint32_t leader = most_similar_group(self, number, &fingerprint_count);
    if (leader != number && !align(self, &self->files[number], leader, fingerprint_count))
        leader = number;
    if (!join(self, number, leader, why))
        return false;
    number_steps(self, &self->files[leader]);
    add_occurrences(self, number);
    return true;
}

bool interleave_plan(sketched_file *files, uint32_t count, uint32_t max_held, failure *why)
{
    size_t segment_count = 1;
    for (uint32_t i = 0; i < count; i++)
        segment_count += files[i].segment_count;
    const planner self = {.files = files,
                          .max_held = max_held,
                          .occurrences =
                              calloc(segment_count * SLOTS_PER_SEGMENT, sizeof(occurrence)),
                          .slot_count = segment_count * SLOTS_PER_SEGMENT,
                          .first_segment = calloc(count + 1, sizeof(uint32_t)),
                          .step_of = calloc(segment_count, sizeof(uint32_t)),
                          .votes = calloc(count + 1, sizeof(uint32_t)),
                          .placements = calloc(segment_count, sizeof(placement))};
    bool ok = (self.occurrences != NULL && self.first_segment != NULL && self.step_of != NULL &&
               self.votes != NULL && self.placements != NULL) ||
              fail_memory(why);
    for (uint32_t i = 0; ok && i < count; i++) {
        self.first_segment[i + 1] = self.first_segment[i] + files[i].segment_count;
        ok = plan_file(&self, i, why);
    }
    free(self.occurrences);
    free(self.first_segment);
    free(self.step_of);
    free(self.votes);
    free(self.placements);
    return ok;
}

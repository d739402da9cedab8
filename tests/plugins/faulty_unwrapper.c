/* A toy unwrapper with one fault, chosen by -DFAULT=NAME. Any -DDESCRIPTOR=.field=value overrides a
 * field of its descriptor, and -DMASK=N gives a sound variant whose inner bytes are others.
 *
 * A file of its kind is "SUMS", and then the running sum of the bytes of an ASCII text. The inner
 * bytes of a segment are a lead and then its share of the text, which is one open file. The first
 * segment's lead is the magic number, as a file of its own. Any other's is the overlap. The recipe
 * says whether the segment is the first, and gives the sum before it. */
#include "sdk/pleat_codec.h"

#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef enum fault {
    NO_FAULT,
    /* in recognise() */
    READS_PAST_TINY_HEAD,
    PART_TOO_LARGE,
    KNOWS_NOTHING,
    KNOWS_ONLY_INNER_FILES, /* which is no fault */
    /* in cut() */
    CUTS_NOTHING,
    CUTS_TOO_MUCH,
    WANTS_TOO_MUCH_ROOM,
    PLAN_TOO_LARGE,
    OVERRUNS_STATE,
    CRASHES_IN_CUT,
    READS_BEFORE_INPUT,
    TRUSTS_THE_PLAN,
    TRUSTS_THE_MAGIC,
    /* in unwrap() */
    DECLINES_EVERYTHING,
    EMPTY_RECIPE,
    EXCEEDS_THE_ROOM,
    OVERRUNS_INNER,
    TOO_MANY_FILES,
    EMPTY_FILE,
    SIZES_DO_NOT_ADD_UP,
    OPENS_NO_FILE,
    OVERLAP_TOO_LONG,
    LYING_OVERLAP,
    CRASHES_IN_UNWRAP,
    FAILS_INSTEAD_OF_DECLINING,
    READS_PAST_CUT_HEADER,
    DROPS_THE_HIGH_BIT,
    COUNTS_ITS_CALLS,
    TRUSTS_WORKSPACE,
    DEPENDS_ON_CPU,
    SHARES_A_BUFFER,
    /* in rebuild() */
    WRONG_REBUILD,
    WRONG_IN_LATER_SEGMENTS,
    WRITES_NOTHING,
    REBUILDS_FROM_WORKSPACE,
    REFUSES_ITS_OWN_RECIPE,
    CRASHES_IN_REBUILD,
    TRUSTS_RECIPE_SIZE,
    TRUSTS_INNER_SIZE,
    EXPECTS_INNER_BYTES,
    FAILS_SILENTLY,
    LEAVES_OUTPUT_UNWRITTEN,
    ABORTS_ON_ALTERED_RECIPE,
    ABORTS_ON_ALTERED_INNER
} fault;

#ifndef FAULT
#define FAULT NO_FAULT
#endif
#ifndef DESCRIPTOR
#define DESCRIPTOR
#endif
#ifndef MASK
#define MASK 0
#endif

enum {
    LEAD_SIZE = 4,
    PAGE = 4096,
    PART_SIZE = 8192,
    LAST_ASCII = 127,
    OVERLAP_MICROSECONDS = 1000
};
enum { RECIPE_IS_FIRST, RECIPE_SUM, RECIPE_SPARE, RECIPE_SIZE };

/* What unwrap() must know of the segments before its own. It is the state, and the plan. */
typedef struct history {
    uint8_t has_segments;
    uint8_t sums[LEAD_SIZE + 1]; /* the last bytes of the file so far */
} history;

static bool has(fault which)
{
    return which == FAULT;
}

static void touch(const uint8_t *byte)
{
    (void)*(const volatile uint8_t *)byte;
}

static bool has_magic(const uint8_t *bytes, size_t size)
{
    return size >= LEAD_SIZE && memcmp(bytes, "SUMS", LEAD_SIZE) == 0;
}

static int recognise(pleat_file *file, const uint8_t *head, size_t head_size)
{
    if (has(READS_PAST_TINY_HEAD))
        touch(head + LEAD_SIZE - 1);
    if (has(KNOWS_NOTHING) || (has(KNOWS_ONLY_INNER_FILES) && file->depth == 0))
        return 0;
    file->part_size = has(PART_TOO_LARGE) ? PLEAT_MAX_SEGMENT + 1 : PART_SIZE;
    return has_magic(head, head_size);
}

static size_t workspace_size(size_t size)
{
    return size;
}

static pleat_status cut(pleat_call *call, const uint8_t *raw, size_t raw_size, pleat_cut *result)
{
    history *state = result->state;
    const bool is_first = pleat_file_of(call)->position == 0;
    if (has(CRASHES_IN_CUT) || (has(TRUSTS_THE_MAGIC) && is_first && !has_magic(raw, raw_size)))
        abort();
    /* Whole pages have a guard at both ends, so that any check would catch this. */
    if (has(READS_BEFORE_INPUT) && raw_size % PAGE != 0)
        touch(raw - 1);
    if (has(OVERRUNS_STATE))
        touch((uint8_t *)result->state + PLEAT_STATE_SIZE);
    if (!has(TRUSTS_THE_PLAN) || !is_first)
        memcpy(result->plan, state, sizeof *state);
    result->plan_size = has(PLAN_TOO_LARGE) ? PLEAT_PLAN_SIZE + 1 : sizeof *state;

    const size_t size = result->is_last ? raw_size : raw_size - 1; /* to be unlike a fixed part */
    result->raw_size = has(CUTS_NOTHING) ? 0 : has(CUTS_TOO_MUCH) ? raw_size + 1 : size;
    result->room = has(WANTS_TOO_MUCH_ROOM) ? PLEAT_MAX_ROOM + 1 : LEAD_SIZE + size + RECIPE_SIZE;
    state->has_segments = true;
    if (!result->is_last)
        memcpy(state->sums, raw + size - sizeof state->sums, sizeof state->sums);
    return PLEAT_OK;
}

/* rebuild() ignores this byte of the recipe, so only a comparison of two recipes shows it. */
static uint8_t spare_byte(const pleat_call *call, uint8_t usual)
{
    static atomic_uchar shared;
    if (has(COUNTS_ITS_CALLS))
        return shared++;
    if (has(TRUSTS_WORKSPACE))
        return *(const uint8_t *)call->workspace;
    if (has(DEPENDS_ON_CPU))
        return (uint8_t)call->cpu;
    if (!has(SHARES_A_BUFFER))
        return usual;
    shared = usual;
    usleep(OVERLAP_MICROSECONDS);
    return shared;
}

/* Gives the text's bytes, from the sums and the one before them. Fails if they are not ASCII. */
static bool take_differences(uint8_t before, const uint8_t *sums, size_t count, uint8_t *text)
{
    for (size_t i = 0; i < count; before = sums[i++]) {
        const uint8_t difference = (uint8_t)(sums[i] - before);
        if (difference > LAST_ASCII && !has(DROPS_THE_HIGH_BIT))
            return false;
        text[i] = (difference & LAST_ASCII) ^ MASK;
    }
    return true;
}

static void spoil_results(pleat_segment *segment)
{
    if (has(EMPTY_RECIPE))
        segment->recipe_size = 0;
    if (has(EXCEEDS_THE_ROOM))
        segment->recipe_size = segment->room;
    if (has(OVERRUNS_INNER))
        touch(segment->inner + segment->room);
    if (has(TOO_MANY_FILES))
        segment->file_count = PLEAT_MAX_INNER_FILES + 1;
    if (has(EMPTY_FILE))
        segment->file_sizes[segment->file_count++] = 0;
    if (has(SIZES_DO_NOT_ADD_UP))
        segment->file_sizes[0]--;
    if (has(OPENS_NO_FILE))
        segment->open_file = 3;
    if (has(OVERLAP_TOO_LONG))
        segment->overlap = segment->inner_size + 1;
    if (has(LYING_OVERLAP) && segment->continues)
        segment->inner[0] ^= 1;
}

static pleat_status unwrap(pleat_call *call, const uint8_t *raw, size_t raw_size,
                           pleat_segment *segment)
{
    const history *plan = segment->plan;
    const uint8_t *sums = plan->sums;
    const bool is_first = !plan->has_segments;
    const size_t header = is_first ? LEAD_SIZE : 0;
    if (has(CRASHES_IN_UNWRAP))
        abort();
    if (has(READS_PAST_CUT_HEADER))
        touch(raw + header);
    if (has(DECLINES_EVERYTHING) || raw_size <= header)
        return PLEAT_DECLINED;
    if (is_first)
        memcpy(segment->inner, raw, LEAD_SIZE);
    const uint8_t before = is_first ? 0 : sums[LEAD_SIZE];
    if ((!is_first && !take_differences(sums[0], sums + 1, LEAD_SIZE, segment->inner)) ||
        !take_differences(before, raw + header, raw_size - header, segment->inner + LEAD_SIZE))
        return has(FAILS_INSTEAD_OF_DECLINING) ? pleat_fail(call, PLEAT_DAMAGED, "not ASCII")
                                               : PLEAT_DECLINED;
    segment->inner_size = LEAD_SIZE + raw_size - header;
    segment->recipe[RECIPE_IS_FIRST] = is_first;
    segment->recipe[RECIPE_SUM] = before;
    segment->recipe[RECIPE_SPARE] = spare_byte(call, is_first);
    segment->recipe_size = RECIPE_SIZE;
    if (is_first) {
        segment->file_sizes[0] = LEAD_SIZE;
        segment->file_sizes[1] = (uint32_t)(raw_size - header);
        segment->file_count = 2;
    }
    segment->open_file = is_first ? 2 : 1;
    segment->continues = !is_first;
    segment->overlap = is_first ? 0 : LEAD_SIZE;
    if (has(REBUILDS_FROM_WORKSPACE))
        memcpy(call->workspace, raw, raw_size);
    spoil_results(segment);
    return PLEAT_OK;
}

static pleat_status refuse(pleat_call *call)
{
    if (has(LEAVES_OUTPUT_UNWRITTEN))
        return PLEAT_OK;
    return has(FAILS_SILENTLY) ? PLEAT_DAMAGED : pleat_fail(call, PLEAT_DAMAGED, "a size is wrong");
}

static pleat_status rebuild(pleat_call *call, const uint8_t *recipe, size_t recipe_size,
                            const uint8_t *inner, size_t inner_size, uint8_t *raw, size_t raw_size)
{
    if (has(REFUSES_ITS_OWN_RECIPE) || (recipe_size != RECIPE_SIZE && !has(TRUSTS_RECIPE_SIZE)))
        return refuse(call);
    if (has(CRASHES_IN_REBUILD) || (has(ABORTS_ON_ALTERED_RECIPE) && recipe[RECIPE_IS_FIRST] > 1))
        abort();
    if (has(EXPECTS_INNER_BYTES))
        touch(inner);
    const size_t header = recipe[RECIPE_IS_FIRST] != 0 ? LEAD_SIZE : 0;
    if (raw_size <= header ||
        (inner_size != LEAD_SIZE + raw_size - header && !has(TRUSTS_INNER_SIZE)))
        return refuse(call);
    if (has(REBUILDS_FROM_WORKSPACE))
        memcpy(raw, call->workspace, raw_size);
    if (has(WRITES_NOTHING) || has(REBUILDS_FROM_WORKSPACE))
        return PLEAT_OK;

    memcpy(raw, inner, header);
    uint8_t sum = has(WRONG_IN_LATER_SEGMENTS) ? 0 : recipe[RECIPE_SUM];
    for (size_t at = header; at < raw_size; at++) {
        const uint8_t difference = inner[LEAD_SIZE + at - header] ^ MASK;
        if (has(ABORTS_ON_ALTERED_INNER) && difference > LAST_ASCII)
            abort();
        sum = (uint8_t)(sum + difference);
        raw[at] = sum;
    }
    raw[raw_size - 1] ^= has(WRONG_REBUILD);
    return PLEAT_OK;
}

static const pleat_recogniser recogniser = {sizeof recogniser, 0, recognise};

static const pleat_unwrapper faulty = {.size = sizeof faulty,
                                       .id = 7,
                                       .name = "faulty",
                                       .summary = "running sums of a text",
                                       .recogniser = &recogniser,
                                       .workspace_size = workspace_size,
                                       .cut = cut,
                                       .unwrap = unwrap,
                                       .rebuild = rebuild,
                                       DESCRIPTOR};

static const pleat_unwrapper *const unwrappers[] = {&faulty, NULL};
const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, NULL,
                                      unwrappers};

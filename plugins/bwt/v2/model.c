#include "plugins/bwt/v2/model.h"

enum {
    LEAST_RATE = 52,
    FIRST_EXTRA_RATE = 100,
    HALF_LIFE = 24,
};

static void fill_row(row *filled, uint32_t value)
{
    for (size_t lane = 0; lane < LANES; lane++)
        filled->at[lane] = (uint16_t)value;
}

static void fill_constants(constant_rows *constants)
{
    for (size_t lane = 0; lane < LANES; lane++)
        constants->least_ends.at[lane] = (uint16_t)(lane + 1);
    fill_row(&constants->shared_slots, SHARED_SLOTS);
    fill_row(&constants->recency_kept, RECENCY_KEPT);
    fill_row(&constants->may_go_on, UINT16_MAX);
    constants->may_go_on.at[LONGEST_CLASS] = 0;
}

static void fill_lessons(lesson *lessons)
{
    for (size_t value = 0; value < LANES; value++) {
        for (size_t lane = 0; lane <= value; lane++)
            lessons[value].reached.at[lane] = UINT16_MAX;
        for (size_t lane = value; lane < LANES; lane++)
            lessons[value].offset_target.at[lane] = SHARED_SLOTS;
        lessons[value].recency.at[value] = RECENCY_PEAK;
        lessons[value].frequency.at[value] = FREQUENCY_RISE;
        fill_row(&lessons[value].frequency_kept, FREQUENCY_KEPT);
        lessons[value].frequency_kept.at[value] = OWN_FREQUENCY_KEPT;
    }
}

/* A class is the exponent of age + 1, and its next binary digit. */
static void fill_age_classes(uint8_t *classes)
{
    for (unsigned number = 2; number <= OLDEST + 1; number++) {
        const unsigned exponent = 31 - (unsigned)__builtin_clz(number);
        classes[number - 1] = (uint8_t)(2 * exponent - 1 + (number >> (exponent - 1) & 1));
    }
}

static void start_stream(model *self, stream_model *stream)
{
    /* Costs are unsigned, so they start in the middle of their range. */
    enum { MIDDLE_COST = 0x8000 };
    for (size_t set = 0; set < NIBBLE_SETS; set++)
        fill_row(&stream->nibbles[set].cost, MIDDLE_COST);
    for (size_t i = 0; i < LONGEST_CLASS - SHORT_RUN; i++) {
        for (size_t lane = 0; lane < LANES; lane++)
            stream->offsets[i].at[lane] = (uint16_t)(SHARED_SLOTS * (lane + 1) / LANES);
    }
    stream->after_last = stream->successors[0];
    note_byte(self, stream, 0);
}

void v2_model_start(model *self)
{
    memset(self, 0, sizeof *self);
    fill_constants(&self->constants);
    fill_lessons(self->lessons);
    self->exclusion[BYTE_VALUES] = UINT16_MAX;
    fill_age_classes(self->age_classes);
    for (size_t i = 0; i < STREAMS; i++)
        start_stream(self, &self->streams[i]);
}

/* The rate starts high, and is halfway to its floor after HALF_LIFE periods. */
void v2_model_set_rate(model *self, uint32_t period)
{
    const uint32_t rate = LEAST_RATE + FIRST_EXTRA_RATE * HALF_LIFE / (HALF_LIFE + period);
    if (rate == self->rate.at[0])
        return;
    fill_row(&self->rate, rate);
    for (size_t value = 0; value < LANES; value++) {
        for (size_t lane = 0; lane < LANES; lane++) {
            row *const target = lane < value ? &self->lessons[value].length_target
                                             : &self->lessons[value].nibble_target;
            target->at[lane] = (uint16_t)rate;
        }
    }
}

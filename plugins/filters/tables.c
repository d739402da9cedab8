/* The tables filter: turns the rising numbers in a program's tables into differences.
 *
 * Relocations, the index of unwinding data and tables of offsets are records of 32-bit words, in
 * which a column rises by small steps. Each such word is new to a codec, while the steps repeat.
 * The frame descriptions in .eh_frame differ in length, but each holds two distances that follow
 * from the one before.
 *
 * A block has pieces of many files and no headers to go by. So each word is predicted from the
 * plain words before it, which the decoder has too, and the prediction is subtracted. It is 0
 * wherever those words show no such pattern, so strings and other data stay as they are. */
#include "plugins/common/bytes.h"
#include "plugins/common/compiler.h"
#include "plugins/filters/filters.h"

enum { WORD_SIZE = 4 };

/* Records have 1, 2 or 6 words: an offset; a pointer or a row of .eh_frame_hdr; an ELF relocation
 * or symbol. The history is a whole number of each. */
static const unsigned record_sizes[] = {1, 2, 6};
enum { RECORD_SIZES = sizeof record_sizes / sizeof record_sizes[0], HISTORY = 6 };

/* A column's score goes up by 1 when it rises by less than MAX_STEP, and else down by PENALTY. */
enum { MAX_STEP = 1 << 24, PENALTY = 2, TRUSTED_SCORE = 8, MAX_SCORE = 16 };

/* The first words of a frame description entry, an FDE (Linux Standard Base, "Exception Frames").
 * The two pointers are distances from their own places: back to the CIE, and on to the function. */
enum { FDE_LENGTH, FDE_CIE_POINTER, FDE_FUNCTION, FDE_FUNCTION_SIZE, FDE_HEADER_WORDS };

typedef enum frame_state {
    FRAMES_SOUGHT,
    FRAMES_SUSPECTED, /* the latest header could be that of an FDE */
    FRAMES_FOLLOWED   /* two in a row had the same CIE, and all since could be FDEs */
} frame_state;

/* Places are offsets in the block, modulo 2^32. */
typedef struct frame_tracker {
    frame_state state;
    uint32_t next_entry;
    uint32_t cie;
    uint32_t function_end;
} frame_tracker;

typedef struct predictor {
    uint32_t words[HISTORY]; /* the latest, by their number modulo HISTORY, which is their phase */
    int scores[RECORD_SIZES][HISTORY];
    frame_tracker frames;
} predictor;

static ALWAYS_INLINE uint32_t word_before(const predictor *self, unsigned phase, unsigned distance)
{
    return self->words[(phase + HISTORY - distance) % HISTORY];
}

static ALWAYS_INLINE uint32_t predict_in_frames(const frame_tracker *frames, uint32_t at)
{
    if (at == frames->next_entry + FDE_CIE_POINTER * WORD_SIZE)
        return at - frames->cie;
    return at == frames->next_entry + FDE_FUNCTION * WORD_SIZE ? frames->function_end - at : 0;
}

static ALWAYS_INLINE uint32_t predict_by_column(const predictor *self, unsigned phase)
{
    uint32_t prediction = 0;
    int best = TRUSTED_SCORE - 1;
#pragma GCC unroll 3
    for (unsigned i = 0; i < RECORD_SIZES; i++) {
        const int score = self->scores[i][phase % record_sizes[i]];
        prediction = score > best ? word_before(self, phase, record_sizes[i]) : prediction;
        best = score > best ? score : best;
    }
    return prediction;
}

static ALWAYS_INLINE void score_columns(predictor *self, unsigned phase, uint32_t word)
{
#pragma GCC unroll 3
    for (unsigned i = 0; i < RECORD_SIZES; i++) {
        int *const score = &self->scores[i][phase % record_sizes[i]];
        const bool rises = word - word_before(self, phase, record_sizes[i]) - 1 < MAX_STEP - 1;
        const int moved = *score - PENALTY + rises * (1 + PENALTY);
        const int capped = moved < MAX_SCORE ? moved : MAX_SCORE;
        *score = capped > 0 ? capped : 0;
    }
}

static ALWAYS_INLINE bool could_be_fde(const uint32_t header[FDE_HEADER_WORDS], frame_state state)
{
    enum { MIN_LENGTH = 12, MAX_FIRST_LENGTH = 1 << 8, MAX_LENGTH = 1 << 16 };
    enum { MAX_CIE_DISTANCE = 1 << 28, MIN_FUNCTION_DISTANCE = 1 << 12, MAX_FUNCTION = 1 << 20 };
    const uint32_t length = header[FDE_LENGTH];
    const uint32_t to_cie = header[FDE_CIE_POINTER];
    const uint32_t max_length = state == FRAMES_SOUGHT ? MAX_FIRST_LENGTH : MAX_LENGTH;
    return UNLIKELY((length - MIN_LENGTH < max_length - MIN_LENGTH) &
                    ((length | to_cie) % WORD_SIZE == 0) & (to_cie > 0)) &&
           to_cie < MAX_CIE_DISTANCE &&
           header[FDE_FUNCTION] + MIN_FUNCTION_DISTANCE > 2 * MIN_FUNCTION_DISTANCE &&
           header[FDE_FUNCTION_SIZE] > 0 && header[FDE_FUNCTION_SIZE] < MAX_FUNCTION;
}

/* `header` has the latest words, of which the first is at `start`. */
static ALWAYS_INLINE void track_frames(frame_tracker *frames,
                                       const uint32_t header[FDE_HEADER_WORDS], uint32_t start)
{
    if (frames->state != FRAMES_SOUGHT && start != frames->next_entry)
        return;
    if (!could_be_fde(header, frames->state)) {
        frames->state = FRAMES_SOUGHT;
        return;
    }
    const uint32_t cie = start + FDE_CIE_POINTER * WORD_SIZE - header[FDE_CIE_POINTER];
    const bool is_sure = frames->state == FRAMES_FOLLOWED ||
                         (frames->state == FRAMES_SUSPECTED && cie == frames->cie);
    *frames = (frame_tracker){.state = is_sure ? FRAMES_FOLLOWED : FRAMES_SUSPECTED,
                              .next_entry = start + WORD_SIZE + header[FDE_LENGTH],
                              .cie = cie,
                              .function_end = start + FDE_FUNCTION * WORD_SIZE +
                                              header[FDE_FUNCTION] + header[FDE_FUNCTION_SIZE]};
}

static ALWAYS_INLINE void convert_word(predictor *self, bool is_encoding, uint8_t *data, size_t at,
                                       unsigned phase)
{
    const uint32_t prediction = self->frames.state == FRAMES_FOLLOWED
                                    ? predict_in_frames(&self->frames, (uint32_t)at)
                                    : predict_by_column(self, phase);
    const uint32_t given = load_le32(data + at);
    const uint32_t plain = is_encoding ? given : given + prediction;
    store_le32(data + at, is_encoding ? plain - prediction : plain);

    const uint32_t header[FDE_HEADER_WORDS] = {word_before(self, phase, 3),
                                               word_before(self, phase, 2),
                                               word_before(self, phase, 1), plain};
    track_frames(&self->frames, header, (uint32_t)at - FDE_FUNCTION_SIZE * WORD_SIZE);
    score_columns(self, phase, plain);
    self->words[phase] = plain;
}

/* Once the inner loop is unrolled, every phase is a constant. */
static ALWAYS_INLINE pleat_status convert(bool is_encoding, uint8_t *data, size_t size)
{
    enum { GROUP_SIZE = HISTORY * WORD_SIZE };
    predictor state = {0};
    for (size_t at = 0; size - at >= GROUP_SIZE; at += GROUP_SIZE) {
#pragma GCC unroll 6
        for (unsigned phase = 0; phase < HISTORY; phase++)
            convert_word(&state, is_encoding, data, at + (size_t)phase * WORD_SIZE, phase);
    }
    return PLEAT_OK;
}

static pleat_status encode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call, (void)cursor;
    return convert(true, data, size);
}

static pleat_status decode(pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size)
{
    (void)call, (void)cursor;
    return convert(false, data, size);
}

const pleat_filter tables_filter = {
    .size = sizeof tables_filter,
    .id = FILTER_ID_TABLES,
    .name = "tables",
    .summary = "for the relocations and other tables of programs",
    .encode = encode,
    .decode = decode,
};

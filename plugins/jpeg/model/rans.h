/* The entropy coder: range asymmetric numeral systems (rANS), with four states that take turns.
 *
 * One step codes a symbol and up to 16 raw bits. Hardly any context depends on the symbol just
 * before, so with several states the processor works on several steps at once.
 *
 * rANS decodes in the reverse order of encoding. So the encoder only notes its steps, and codes
 * them backwards when a chunk ends, which is after the row of blocks that fills it. */
#ifndef PLEAT_JPEG_RANS_H
#define PLEAT_JPEG_RANS_H

#include "plugins/common/byte_stream.h"
#include "plugins/common/bytes.h"
#include "plugins/jpeg/model/alphabet.h"

enum { RANS_STATES = 4, RANS_WORD_BITS = 32, RANS_WORD_SIZE = 4, CHUNK_STEPS = 1 << 17 };

/* Between steps a state is at least this. It is also the encoder's first. */
#define RANS_FLOOR (UINT64_C(1) << RANS_WORD_BITS)

/* The model is written once, and built for each direction. */
typedef enum direction { ENCODING, DECODING } direction;

typedef struct rans_step {
    uint16_t share[2]; /* its start and end */
    raw_part raw;
} rans_step;

/* Loops work on a local copy, which can then live in registers. */
typedef struct rans_coder {
    size_t count;        /* steps in this chunk */
    rans_step *steps;    /* the encoder's */
    uint64_t *states;    /* the decoder's */
    const uint8_t *next; /* and its next word, which it reads without a check */
} rans_coder;

/* Codes the steps that have been noted, and forgets them. */
void rans_write_chunk(rans_coder *coder, byte_sink *sink);

typedef struct rans_decoder {
    rans_coder coder;
    uint64_t states[RANS_STATES];
    const uint8_t *end; /* of the stream */
    uint8_t *spare;     /* takes a copy of the stream's last bytes; NULL once it has them */
    size_t margin;      /* the most that a row can read */
} rans_decoder;

/* The bytes that `spare` needs if a row may take this many steps. */
static inline size_t rans_spare_size(size_t row_steps)
{
    return 2 * (row_steps * RANS_WORD_SIZE + RANS_STATES * sizeof(uint64_t));
}

void rans_start_decoder(rans_decoder *decoder, const byte_source *stream, uint8_t *spare,
                        size_t row_steps);

/* These go around each row of blocks. They return false if the stream is invalid. */
bool rans_begin_row(rans_decoder *decoder);
bool rans_end_row(rans_decoder *decoder);

/* After the last row: takes all that was decoded off `stream`, or returns false. */
bool rans_finish_decoder(rans_decoder *decoder, byte_source *stream);

#endif

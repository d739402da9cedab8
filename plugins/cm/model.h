/* Context mixing, a nibble at a time. docs/bitstreams/cm.md has every formula.
 *
 * A nibble is coded as four bits, which are a path through a binary tree of 15 nodes. For each of
 * eight contexts, such as the last three bytes or the current word, a hash table has a *slot* with
 * a counter for each node. Two *matches* point to earlier places that ended like the present one,
 * and expect what followed there. The *mixer* adds up all these opinions as logits, with weights
 * that it learns by gradient descent, and the sum drives an arithmetic coder.
 *
 * Most such codecs do all that for each bit. Here a node is a lane of a vector, so one pass
 * predicts all 15 nodes, and one more teaches the four that the nibble took. Counters hold logits
 * and not probabilities, so no input needs converting. A nibble that was predicted well teaches the
 * slots nothing, which saves time, and keeps the table for what is hard to predict.
 *
 * Any bits at all spell some content, and the model is then just what the encoder's would be for
 * it. So a damaged payload cannot lead the decoder astray. */
#ifndef PLEAT_CM_MODEL_H
#define PLEAT_CM_MODEL_H

#include "plugins/common/compiler.h"
#include "plugins/common/lanes.h"

enum {
    NIBBLE_BITS = 4,
    NIBBLES = 1 << NIBBLE_BITS,
    NO_NIBBLE = NIBBLES, /* what a match expects when it has nothing to say */
    BYTE_VALUES = 256,
    /* A byte's high nibble is coded in phase 0, and its low one in phase 1 + the high nibble. */
    PHASES = 1 + NIBBLES,
    HALVES = 2,

    CONTEXTS = 8,
    MATCHES = 2,
    INPUTS = CONTEXTS + MATCHES,

    /* A slot's *history*: how often it has learnt, up to 7; how often the last nibble has
     * repeated, up to 3; and that nibble. Its *confidence* is the first two. */
    COUNT_BITS = 3,
    RUN_BITS = 2,
    CONFIDENCES = 1 << (COUNT_BITS + RUN_BITS),
    HISTORIES = CONFIDENCES * NIBBLES,
    HIT_SETS = 1 << (CONTEXTS - 2),

    MATCH_CLASSES = 40,
    LONG_MATCH_CLASSES = 12,
    SQUASH_SHIFT = 4,
    SQUASH_SIZE = 1 << (16 - SQUASH_SHIFT)
};

/* Whether the first match expects the nibble that a slot saw last. */
typedef enum agreement { NOTHING_EXPECTED, DISAGREES, AGREES, AGREEMENTS } agreement;

/* Text and binary data have different contexts, and so a mixer each. */
typedef enum data_kind { TEXT, BINARY, DATA_KINDS } data_kind;

/* A number for each node of a nibble's tree. The root is node 1, and the children of node n are 2n
 * and 2n + 1. Only a slot uses lane 0. */
typedef struct row {
    _Alignas(LANES * sizeof(int16_t)) int16_t nodes[LANES];
} row;

/* The place of a row in its table, in bytes. Vector code finds eight of these at once, and leaves
 * no arithmetic for the loads. */
typedef uint32_t row_offset;
enum { ROW_SIZE = sizeof(row) };

static ALWAYS_INLINE row *row_at(void *table, row_offset offset)
{
    return (row *)((uint8_t *)table + offset);
}

/* An input's weight is the sum of a row from each table of weights, in which 1 is 2^14. Biases are
 * logits, in which 1 is 2^12. */
typedef struct mixer {
    row weights_by_confidence[HALVES][CONTEXTS][CONFIDENCES * AGREEMENTS];
    row weights_by_hits[HALVES][HIT_SETS][INPUTS];
    row weights_by_phase[PHASES][INPUTS];
    row biases_by_history[HALVES][CONTEXTS][HISTORIES];
    row biases_by_match[HALVES][MATCHES][MATCH_CLASSES][NIBBLES + 1];
    row biases_by_phase[PHASES];
    row biases_by_last_byte[BYTE_VALUES][PHASES];
} mixer;

/* What the recent binary data says of its own layout. */
typedef struct records {
    uint32_t length; /* of a table's records or an image's rows; 0 until one is found */
    uint32_t candidate;
    uint32_t votes;                  /* for the candidate */
    uint32_t positions[BYTE_VALUES]; /* where each byte was last seen */
    uint32_t gaps[BYTE_VALUES];      /* and how far that was from the time before */
} records;

/* Bits that say what a byte is to the contexts of text. */
enum {
    IS_LETTER = 1,
    IS_IN_IDENTIFIER = 2,
    IS_PUNCTUATION = 4,
    IS_BINARY = 8,
    IS_CAPITAL = 'a' - 'A'
};

typedef struct model {
    mixer mixers[DATA_KINDS];
    /* For each nibble, and 0 for NO_NIBBLE: at the nodes on its path, a logit that points to it. */
    row paths[NIBBLES + 1];

    row *slots;          /* 2^slot_bits, and then one that stays blank */
    uint32_t *positions; /* for each match, a hash table of 2^(slot_bits - 1) earlier places */
    unsigned slot_bits;

    records records;
    uint8_t traits[BYTE_VALUES];
    uint16_t squash[SQUASH_SIZE];                                 /* from a logit to a chance */
    uint16_t long_match_chances[LONG_MATCH_CLASSES][BYTE_VALUES]; /* that it goes on */
} model;

size_t cm_model_size(size_t raw_size);
/* Lays a new model out in a workspace of cm_model_size() bytes. */
model *cm_model_start(void *workspace, size_t raw_size);

#endif

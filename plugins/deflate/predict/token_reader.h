/* Inflates a portion, and notes all that it takes to write it again: its blocks and its tokens. */
#ifndef PLEAT_DEFLATE_PREDICT_TOKEN_READER_H
#define PLEAT_DEFLATE_PREDICT_TOKEN_READER_H

#include "plugins/deflate/decode_table.h"
#include "plugins/deflate/predict/portion.h"
#include "plugins/deflate/tokens.h"

typedef struct parsed_block {
    block_type type;
    bool is_final;
    uint8_t padding;  /* of a stored block: the bits before its size */
    uint32_t count;   /* of its tokens; or of a stored block's bytes */
    uint32_t end;     /* in the text */
    bit_reader codes; /* of a dynamic block: where its header begins */
} parsed_block;

typedef struct parsed_portion {
    size_t block_count;
    size_t token_count;
    uint8_t padding; /* the bits after a stream's end */
    decode_tables tables;
    token *tokens; /* with room for one for each byte of the text, and TOKEN_BATCH more */
    parsed_block blocks[MAX_PORTION_BLOCKS];
} parsed_portion;

/* The coded bytes of a portion, from the one with its first bit to the one with its last. */
typedef struct coded_portion {
    const uint8_t *bytes;
    size_t end_bit;
    const saved_header *header; /* used if it starts in a block */
} coded_portion;

/* Fills in the text after the history. False unless the portion is just as long as it is said to
 * be, and could be written again. The coded bytes must outlast the result. */
bool read_portion(const portion *part, coded_portion coded, parsed_portion *parsed);

#endif

#include "plugins/deflate/predict/portion_coder.h"

#include "plugins/deflate/block_writer.h"
#include "plugins/deflate/histogram.h"
#include "plugins/deflate/predict/token_coder.h"
#include "plugins/deflate/predict/tree_predictor.h"

enum { ZLIB_BLOCK_TOKENS = 16383, MAX_PADDING = 0x7F };
#define TO_THE_END UINT32_MAX

typedef struct portion_coder {
    const portion *part;
    correction_coder coder;
    token_coder tokens;
    tree_contexts trees;
    uint32_t previous_counts[2]; /* by whether the block is stored */
    bit_context is_dynamic;
    bit_context is_fixed;
    bit_context reaches_end;
    bit_context has_previous_count;
    bit_context is_last;
    bit_context is_final;
    number_context counts;
    number_context padding;
} portion_coder;

static void start(portion_coder *self, prediction_task task, correction_coder coder)
{
    *self = (portion_coder){
        .part = task.part,
        .coder = coder,
        .tokens = {.coder = &self->coder, .predictor.finder = task.finder, .tuned = task.tuned},
        .previous_counts = {ZLIB_BLOCK_TOKENS, STORED_MAX_SIZE}};
    matcher_start(task.finder, task.model, task.part->text, task.part->size);
    predictor_skip_to(&self->tokens.predictor, task.part->history);
}

static uint32_t text_left(const portion_coder *self)
{
    return self->part->size - self->tokens.predictor.at;
}

static block_type code_type(portion_coder *self, block_type type)
{
    if (code_bit(&self->coder, &self->is_dynamic, type == BLOCK_DYNAMIC))
        return BLOCK_DYNAMIC;
    return code_bit(&self->coder, &self->is_fixed, type == BLOCK_FIXED) ? BLOCK_FIXED
                                                                        : BLOCK_STORED;
}

/* The number of a block's tokens, or of a stored block's bytes; or TO_THE_END of the text. */
static uint32_t code_count(portion_coder *self, block_type type, uint32_t count)
{
    uint32_t *previous = &self->previous_counts[type == BLOCK_STORED];
    if (code_bit(&self->coder, &self->reaches_end, count == TO_THE_END))
        return TO_THE_END;
    if (code_bit(&self->coder, &self->has_previous_count, count == *previous))
        return *previous;
    count = code_number(&self->coder, &self->counts, text_left(self), count);
    *previous = count > 0 ? count : *previous;
    return count;
}

static uint8_t code_padding(portion_coder *self, uint8_t padding)
{
    return (uint8_t)code_number(&self->coder, &self->padding, MAX_PADDING, padding);
}

/* Whether the portion ends with this block. Only empty ones can follow the end of the text. */
static bool code_is_last(portion_coder *self, bool is_last)
{
    return text_left(self) == 0 && code_bit(&self->coder, &self->is_last, is_last);
}

static histogram count_symbols(const portion_coder *self, const token *tokens, size_t count)
{
    histogram symbols = {.counts = {[END_OF_BLOCK] = 1}};
    histogram_add(&symbols, tokens, count, self->tokens.tuned);
    return symbols;
}

/* Returns how many of the block's tokens it has coded before it gave up. */
static size_t analyse_symbols(portion_coder *self, const parsed_block *block, const token *tokens,
                              uint32_t max_misses)
{
    const size_t done = encode_tokens(&self->tokens, tokens, block->count, max_misses);
    if (done == block->count && block->type == BLOCK_DYNAMIC) {
        block_codes codes;
        bit_reader header = block->codes;
        header_read(&codes.header, codes.lengths, &header);
        code_block_codes(&self->coder, &self->trees, count_symbols(self, tokens, done).counts,
                         &codes);
    }
    return done;
}

static uint32_t most_misses(uint32_t tolerance, size_t token_count)
{
    enum { SPARE_MISSES = 2 };
    return SPARE_MISSES + (uint32_t)(token_count * tolerance / TOLERATE_ALL);
}

analysis analyse_portion(prediction_task task, const parsed_portion *parsed, uint32_t tolerance,
                         byte_sink *corrections)
{
    portion_coder self;
    const size_t capacity = (size_t)(corrections->end - corrections->next);
    start(&self, task,
          (correction_coder){.encoder = range_encoder_start(corrections->next, capacity)});
    const parsed_block *last = &parsed->blocks[parsed->block_count - 1];
    size_t done = 0;
    for (const parsed_block *block = parsed->blocks; block <= last; block++) {
        code_count(&self, code_type(&self, block->type),
                   block->end == task.part->size ? TO_THE_END : block->count);
        if (block->type == BLOCK_STORED) {
            code_padding(&self, block->padding);
            predictor_skip_to(&self.tokens.predictor, block->end);
        } else {
            const uint32_t max_misses = most_misses(tolerance, done + block->count);
            done += analyse_symbols(&self, block, parsed->tokens + done, max_misses);
            if (self.tokens.misses > max_misses)
                return (analysis){ANALYSIS_MISPREDICTS, done, self.tokens.misses};
        }
        code_is_last(&self, block == last);
        if (self.coder.encoder.size > capacity)
            return (analysis){ANALYSIS_TOO_LARGE, done, self.tokens.misses};
    }
    if (code_bit(&self.coder, &self.is_final, last->is_final) && !task.part->ends_in_block)
        code_padding(&self, parsed->padding);
    const size_t size = corrections_finish(&self.coder);
    corrections->next += size <= capacity ? size : 0;
    return (analysis){size <= capacity ? ANALYSIS_DONE : ANALYSIS_TOO_LARGE, done,
                      self.tokens.misses};
}

/* A block between its decoding and its writing. */
typedef struct decoded_block {
    block_type type;
    uint32_t start; /* in the text */
    size_t count;   /* as in a parsed_block */
    uint8_t padding;
    block_codes codes;
} decoded_block;

/* A token takes at least a bit, so a false recipe is refused before its tokens outrun `max_bits`.
 */
static bool decode_block(portion_coder *self, token *tokens, size_t max_bits, decoded_block *block)
{
    block->start = self->tokens.predictor.at;
    block->type = code_type(self, BLOCK_STORED);
    const uint32_t count = code_count(self, block->type, 0);
    if (block->type == BLOCK_STORED) {
        block->count = count == TO_THE_END ? text_left(self) : count;
        block->padding = code_padding(self, 0);
        if (block->count > text_left(self) || block->count > STORED_MAX_SIZE)
            return false;
        predictor_skip_to(&self->tokens.predictor, block->start + (uint32_t)block->count);
        return true;
    }
    block->count = decode_tokens(&self->tokens, tokens, count <= max_bits ? count : max_bits + 1);
    if (block->count > max_bits)
        return false;
    if (block->type == BLOCK_FIXED) {
        memcpy(block->codes.lengths, fixed_lengths, ALL_SYMBOLS);
        return true;
    }
    const histogram symbols = count_symbols(self, tokens, block->count);
    code_block_codes(&self->coder, &self->trees, symbols.counts, &block->codes);
    bool has_all_codes = true;
    for (unsigned symbol = 0; symbol < ALL_SYMBOLS; symbol++)
        has_all_codes &= symbols.counts[symbol] == 0 || block->codes.lengths[symbol] > 0;
    return has_all_codes;
}

static bool write_padding(bit_writer *bits, uint8_t padding)
{
    const unsigned count = -bits->count % 8;
    const bool fits = padding >> count == 0;
    bit_writer_put(bits, fits ? padding : 0, count);
    return fits;
}

static bool write_stored_bytes(bit_writer *bits, const uint8_t *text, const decoded_block *block)
{
    if (!write_padding(bits, block->padding))
        return false;
    bit_writer_put(bits, block->count | (block->count ^ STORED_MAX_SIZE) << 16,
                   8 * STORED_HEADER_BYTES);
    if (block->count > (size_t)(bits->end - bits->next))
        return false;
    memcpy(bits->next, text + block->start, block->count);
    bits->next += block->count;
    return true;
}

bool rebuild_portion(prediction_task task, byte_source corrections, token *tokens, byte_sink *coded)
{
    const portion *part = task.part;
    portion_coder self;
    start(&self, task,
          (correction_coder){.is_decoding = true,
                             .decoder =
                                 range_decoder_start(corrections.next, bytes_left(&corrections))});
    bit_writer bits = bit_writer_start(coded->next, (size_t)(coded->end - coded->next));
    bit_writer_put(&bits, part->lead, part->lead_count);
    bool is_last = false;
    bool is_final = false;
    for (size_t number = 0; !is_last; number++) {
        decoded_block block;
        const size_t max_bits = 8 * (size_t)(bits.end - bits.next) + 7;
        if (number == MAX_PORTION_BLOCKS || !decode_block(&self, tokens, max_bits, &block))
            return false;
        is_last = code_is_last(&self, false);
        is_final = is_last && code_bit(&self.coder, &self.is_final, false);
        const bool has_header = number > 0 || !part->starts_in_block;
        const bool has_end = !is_last || !part->ends_in_block;
        if (has_header)
            bit_writer_put(&bits, is_final | block.type << 1, BLOCK_HEADER_BITS);
        if (has_header && block.type == BLOCK_DYNAMIC)
            header_write(&block.codes.header, &bits);
        if (block.type != BLOCK_STORED)
            write_symbols(&bits, block.codes.lengths, tokens, block.count, has_end, task.tuned);
        else if (!has_header || !has_end || !write_stored_bytes(&bits, part->text, &block))
            return false;
        if (bits.overflowed || self.coder.is_invalid)
            return false;
    }
    if (is_final && !part->ends_in_block && !write_padding(&bits, code_padding(&self, 0)))
        return false;
    coded->next = bits.next;
    return !bits.overflowed && !self.coder.is_invalid;
}

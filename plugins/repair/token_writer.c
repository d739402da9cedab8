/* A context gets a code of its own only where that saves more than the code costs to send. The
 * others share one. So one format gives a small block a few codes and a large one hundreds. */
#include "plugins/repair/token_writer.h"

#include "plugins/common/code_lengths.h"
#include "plugins/common/huffman.h"

enum {
    MIN_OWN_USES = 12,  /* fewer never pay for a code, so none is tried */
    OWN_FLAG_BITS = 4,  /* about what it costs to say that a context has its own code */
    LENGTHS_ROOM = 1024 /* bytes; more than the lengths of any code take */
};

typedef struct code {
    uint32_t counts[BYTE_VALUES];
    uint32_t words[BYTE_VALUES];
    uint8_t lengths[BYTE_VALUES];
} code;

typedef struct code_family {
    unsigned symbols;
    uint32_t uses[BYTE_VALUES];
    uint8_t has_own[BYTE_VALUES];
    code shared;
    code own[BYTE_VALUES]; /* set up on first use */
} code_family;

token_writer token_writer_take(size_t raw_size, arena *memory)
{
    const size_t most = raw_size + max_definitions(raw_size);
    token_writer writer = {0};
    writer.tokens =
        arena_take(memory, most < SEGMENT_TOKENS ? most : SEGMENT_TOKENS, sizeof(token));
    writer.families = arena_take(memory, FAMILIES, sizeof(code_family));
    return writer;
}

typedef void symbol_visitor(token_writer *writer, family which, unsigned context, unsigned symbol);

static ALWAYS_INLINE void visit_symbols(token_writer *writer, const token *next,
                                        symbol_visitor *visit)
{
    if (!next->opening)
        visit(writer, FAMILY_FIRST, next->before, next->first);
    visit(writer, next->opening ? FAMILY_OPENING_KIND : FAMILY_KIND, next->first, next->kind);
    if (next->kind >= KIND_DEFINITION)
        visit(writer, FAMILY_PARTS, next->kind - KIND_DEFINITION, next->parts_symbol);
}

static inline void count_symbol(token_writer *writer, family which, unsigned context,
                                unsigned symbol)
{
    code_family *const codes = &writer->families[which];
    if (codes->uses[context]++ == 0)
        memset(codes->own[context].counts, 0, codes->symbols * sizeof(uint32_t));
    codes->own[context].counts[symbol]++;
    codes->shared.counts[symbol]++;
}

static inline void put_symbol(token_writer *writer, family which, unsigned context, unsigned symbol)
{
    const code_family *const codes = &writer->families[which];
    const code *const chosen = codes->has_own[context] ? &codes->own[context] : &codes->shared;
    bit_writer_put(&writer->bits, chosen->words[symbol], chosen->lengths[symbol]);
}

static void fit_lengths(code *fitted, unsigned symbols)
{
    uint64_t scratch[HUFFMAN_SCRATCH_WORDS(BYTE_VALUES)];
    huffman_lengths(fitted->counts, symbols, MAX_CODE_LENGTH, fitted->lengths, scratch);
}

static bool pays_for_itself(const code *own, const code *shared, unsigned symbols)
{
    uint8_t room[LENGTHS_ROOM];
    bit_writer trial = bit_writer_start(room, sizeof room);
    code_lengths_write(&trial, own->lengths, symbols);
    int64_t saved = -((trial.next - room) * 8 + trial.count + OWN_FLAG_BITS);
    for (unsigned symbol = 0; symbol < symbols; symbol++)
        saved += (int64_t)own->counts[symbol] * (shared->lengths[symbol] - own->lengths[symbol]);
    return saved > 0;
}

/* Returns whether any context has its own code. */
static bool choose_codes(code_family *codes, unsigned contexts)
{
    bool any_own = false;
    fit_lengths(&codes->shared, codes->symbols);
    for (unsigned context = 0; context < contexts; context++) {
        code *const own = &codes->own[context];
        if (codes->uses[context] < MIN_OWN_USES)
            continue;
        fit_lengths(own, codes->symbols);
        if (!pays_for_itself(own, &codes->shared, codes->symbols))
            continue;
        codes->has_own[context] = any_own = true;
        for (unsigned symbol = 0; symbol < codes->symbols; symbol++)
            codes->shared.counts[symbol] -= own->counts[symbol];
    }
    fit_lengths(&codes->shared, codes->symbols);
    return any_own;
}

static void put_code(bit_writer *bits, code *chosen, unsigned symbols)
{
    code_lengths_write(bits, chosen->lengths, symbols);
    huffman_codes_lsb(chosen->lengths, symbols, chosen->words);
}

static void put_family(bit_writer *bits, code_family *codes, unsigned contexts)
{
    const bool any_own = choose_codes(codes, contexts);
    put_code(bits, &codes->shared, codes->symbols);
    bit_writer_put(bits, any_own, 1);
    if (any_own)
        code_lengths_write(bits, codes->has_own, contexts);
    for (unsigned context = 0; context < contexts; context++) {
        if (codes->has_own[context])
            put_code(bits, &codes->own[context], codes->symbols);
    }
}

void token_writer_flush(token_writer *writer)
{
    for (family which = 0; which < FAMILIES; which++) {
        memset(&writer->families[which], 0, offsetof(code_family, own));
        writer->families[which].symbols = family_symbols(which);
    }
    const token *const end = writer->tokens + writer->count;
    for (const token *next = writer->tokens; next < end; next++)
        visit_symbols(writer, next, count_symbol);

    for (family which = 0; which < FAMILIES; which++)
        put_family(&writer->bits, &writer->families[which], family_contexts(which));
    for (const token *next = writer->tokens; next < end; next++) {
        visit_symbols(writer, next, put_symbol);
        bit_writer_put(&writer->bits, next->extra, next->extra_bits);
    }
    writer->count = 0;
}

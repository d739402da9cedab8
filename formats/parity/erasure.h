/* Arithmetic in GF(2^8), from the module that wraps ISA-L. It is loaded on use, since most runs
 * never need it. The calls are those of <isa-l/erasure_code.h>, and any thread may make them. */
#ifndef PLEAT_FORMATS_PARITY_ERASURE_H
#define PLEAT_FORMATS_PARITY_ERASURE_H

#include <stdint.h>

#define ERASURE_MODULE "erasure.so"
#define ERASURE_SYMBOL "pleat_erasure_module"

/* How many bytes make_tables() writes for each coefficient. */
enum { ERASURE_TABLE_SIZE = 32 };

typedef struct erasure_module {
    /* `height` rows of `columns`: the identity, and below it a Cauchy matrix. */
    void (*make_matrix)(uint8_t *matrix, int height, int columns);
    /* Destroys its input. Returns 0 unless that is singular. */
    int (*invert)(uint8_t *matrix, uint8_t *inverse, int size);
    void (*make_tables)(int columns, int rows, uint8_t *matrix, uint8_t *tables);
    /* Sets each of `rows` outputs to its row of the matrix times the `columns` inputs. */
    void (*multiply)(int size, int columns, int rows, uint8_t *tables, uint8_t **inputs,
                     uint8_t **outputs);
    /* Adds the share of one input to each output. */
    void (*accumulate)(int size, int columns, int rows, int column, uint8_t *tables, uint8_t *input,
                       uint8_t **outputs);
} erasure_module;

#endif

#include "formats/parity/erasure.h"

#include <isa-l/erasure_code.h>

__attribute__((visibility("default"))) const erasure_module pleat_erasure_module = {
    /* Not gf_gen_rs_matrix(), of whose square parts some cannot be inverted. */
    .make_matrix = gf_gen_cauchy1_matrix, .invert = gf_invert_matrix,
    .make_tables = ec_init_tables,        .multiply = ec_encode_data,
    .accumulate = ec_encode_data_update,
};

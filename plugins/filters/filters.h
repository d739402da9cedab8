/* The bundled filters, which docs/bitstreams/filters.md describes. One that has a namesake in 7-Zip
 * and xz gives the same bytes, and has the ID that section 5.3 of the .xz format gives that one. */
#ifndef PLEAT_FILTERS_FILTERS_H
#define PLEAT_FILTERS_FILTERS_H

#include "pleat_codec.h"

enum { FILTER_ID_DELTA = 0x03, FILTER_ID_X86 = 0x04, FILTER_ID_ARM64 = 0x0A };
/* pleat's own. */
enum { FILTER_ID_X64 = 0x5001, FILTER_ID_TABLES = 0x5002 };

/* A branch filter adds an instruction's own address to its target, or takes it off again. */
typedef enum conversion { TO_ABSOLUTE, TO_RELATIVE } conversion;

static inline uint32_t convert_target(conversion way, uint32_t target, uint32_t address)
{
    return way == TO_ABSOLUTE ? target + address : target - address;
}

extern const pleat_filter x86_filter;
extern const pleat_filter x64_filter;
extern const pleat_filter arm64_filter;
extern const pleat_filter tables_filter;
extern const pleat_filter delta_filter;

/* Only 7z files have these. The two that xz lacks have 7-Zip's IDs. */
#define READ_ONLY_FILTER(its_id, its_name, its_summary, decoder)                                   \
    {                                                                                              \
        .size = sizeof(pleat_filter), .id = (its_id), .name = (its_name),                          \
        .summary = (its_summary), .decode = (decoder), .is_resumable = 1                           \
    }

extern const pleat_filter arm_filter;
extern const pleat_filter armt_filter;
extern const pleat_filter ppc_filter;
extern const pleat_filter sparc_filter;
extern const pleat_filter ia64_filter;
extern const pleat_filter riscv_filter;
extern const pleat_filter swap2_filter;
extern const pleat_filter swap4_filter;

#endif

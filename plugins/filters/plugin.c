#include "plugins/filters/filters.h"

static const pleat_filter *const filters[] = {
    &x86_filter,   &x64_filter, &arm64_filter, &tables_filter, &delta_filter, &arm_filter,
    &armt_filter,  &ppc_filter, &sparc_filter, &ia64_filter,   &riscv_filter, &swap2_filter,
    &swap4_filter, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, filters,
                                      NULL};

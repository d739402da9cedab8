/* A plugin as its author would have built it against the second header, which lies beside it. */
#include "toy_filters.h"

static const pleat_filter mirror = {sizeof mirror,      0xFFFFFFFF,           "toy-mirror",
                                    "back to front",    toy_mirror,           toy_mirror,
                                    toy_mirror_options, toy_mirror_workspace, 0};

static const pleat_filter swap = {
    sizeof swap, 0, "toy-swap", "pairs swapped", toy_swap, toy_swap, NULL, NULL, 1};

static const pleat_filter *const filters[] = {&mirror, &swap, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, NULL, filters};

/* libFuzzer target for the bundled unwrappers: the finders, the predictor, and the rebuilding.
 *
 * Whatever is taken apart must be rebuilt exactly, in the portable code too. The input's first byte
 * picks the unwrapper, whether or not that would recognise the rest. Its second says how much of
 * the file a cut is shown, since no input is as long as a real part. */
#include "pleat_codec.h"
#include "tests/fuzz/target.h"

#include <string.h>

enum { MAX_ROOM_IN_ALL = 6 << 20, SHOWN_UNIT = 64 };

static pleat_call start_call(const pleat_unwrapper *unwrapper, uint32_t cpu)
{
    static void *workspace;
    if (workspace == NULL)
        require(posix_memalign(&workspace, 64, unwrapper->workspace_size(PLEAT_MAX_ROOM)) == 0);
    return (pleat_call){sizeof(pleat_call), cpu, .workspace = workspace,
                        .workspace_size = unwrapper->workspace_size(PLEAT_MAX_ROOM)};
}

static uint32_t best_cpu(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2"))
        return PLEAT_CPU_AVX2 | PLEAT_CPU_BMI2;
#endif
    return 0;
}

/* Each buffer has its exact size, so that the sanitizer sees any overrun. */
static uint8_t *copy_of(const void *bytes, size_t size)
{
    uint8_t *copy = malloc(size > 0 ? size : 1);
    require(copy != NULL);
    return memcpy(copy, bytes, size);
}

static void check_segment(const pleat_unwrapper *unwrapper, const uint8_t *bytes,
                          const pleat_cut *cut)
{
    static uint32_t sizes[PLEAT_MAX_INNER_FILES];
    uint8_t *raw = copy_of(bytes, cut->raw_size);
    uint8_t *plan = copy_of(cut->plan, cut->plan_size);
    pleat_segment made = {sizeof made,       plan,  cut->plan_size,   malloc(cut->room),
                          malloc(cut->room), sizes, .room = cut->room};
    pleat_call call = start_call(unwrapper, best_cpu());
    const pleat_status status = unwrapper->unwrap(&call, raw, cut->raw_size, &made);
    require(status == PLEAT_OK || status == PLEAT_DECLINED);
    if (status == PLEAT_OK) {
        size_t total = 0;
        for (size_t i = 0; i < made.file_count; i++) {
            require(sizes[i] > 0);
            total += sizes[i];
        }
        require(total == made.inner_size && total + made.recipe_size <= cut->room &&
                made.open_file <= made.file_count && made.overlap <= sizes[0]);
        uint8_t *inner = copy_of(made.inner, made.inner_size);
        uint8_t *recipe = copy_of(made.recipe, made.recipe_size);
        call = start_call(unwrapper, 0);
        memset(raw, 0, cut->raw_size);
        require(unwrapper->rebuild(&call, recipe, made.recipe_size, inner, made.inner_size, raw,
                                   cut->raw_size) == PLEAT_OK &&
                memcmp(raw, bytes, cut->raw_size) == 0);
        free(inner);
        free(recipe);
    }
    free(made.inner);
    free(made.recipe);
    free(plan);
    free(raw);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static _Alignas(64) uint8_t state[PLEAT_STATE_SIZE];
    static _Alignas(64) uint8_t plan[PLEAT_PLAN_SIZE];
    const pleat_unwrapper *const *all = pleat_plugin_v1.unwrappers;
    size_t count = 1;
    while (all[count] != NULL)
        count++;
    if (size < 3)
        return 0;
    const pleat_unwrapper *unwrapper = all[data[0] % count];
    const size_t part_size = data[1] > 0 ? (size_t)data[1] * SHOWN_UNIT : size;
    pleat_file file = {sizeof file, .file_size = size - 2};
    data += 2;
    unwrapper->recogniser->recognise(&file, data, file.file_size);
    memset(state, 0, sizeof state);
    for (size_t room = 0; file.position < file.file_size && room < MAX_ROOM_IN_ALL;) {
        const size_t left = file.file_size - file.position;
        const size_t shown = left < part_size ? left : part_size;
        uint8_t *view = copy_of(data + file.position, shown);
        pleat_cut cut = {sizeof cut, shown == left, state, .plan = plan};
        pleat_call call = start_call(unwrapper, best_cpu());
        call.file = &file;
        const pleat_status status = unwrapper->cut(&call, view, shown, &cut);
        free(view);
        if (status == PLEAT_DECLINED)
            break;
        require(status == PLEAT_OK && cut.raw_size > 0 && cut.raw_size <= shown);
        check_segment(unwrapper, data + file.position, &cut);
        file.position += cut.raw_size;
        room += cut.room;
    }
    return 0;
}

/* libFuzzer target for the bundled unwrappers' rebuild(), with recipes that no unwrap() wrote.
 *
 * An input is the size of the recipe and that of the segment, each as a u16, and then the recipe
 * and the inner bytes. What comes out must not depend on what the workspace held before. */
#include "pleat_codec.h"
#include "plugins/common/bytes.h"
#include "tests/fuzz/target.h"

enum { HEADER_SIZE = 4, DIRTY_SIZE = 2 << 20 };

typedef struct outcome {
    pleat_status status;
    uint8_t *raw;
} outcome;

static outcome rebuild(const uint8_t *data, size_t size, uint8_t dirt)
{
    const pleat_unwrapper *unwrapper = pleat_plugin_v1.unwrappers[0];
    const size_t recipe_size = load_le16(data);
    const size_t raw_size = load_le16(data + 2) + 1U;
    const size_t needed = unwrapper->workspace_size(size - HEADER_SIZE + raw_size);
    void *workspace;
    require(posix_memalign(&workspace, 64, needed) == 0);
    uint8_t *recipe = malloc(recipe_size + 1);
    outcome made = {.raw = malloc(raw_size)};
    require(recipe != NULL && made.raw != NULL);
    memcpy(recipe + 1, data + HEADER_SIZE, recipe_size);
    memset(workspace, dirt, DIRTY_SIZE);
    memset(made.raw, dirt, raw_size);
    pleat_call call = {sizeof call, .workspace = workspace, .workspace_size = needed};
    made.status =
        unwrapper->rebuild(&call, recipe + 1, recipe_size, data + HEADER_SIZE + recipe_size,
                           size - HEADER_SIZE - recipe_size, made.raw, raw_size);
    require(made.status == PLEAT_OK || (made.status == PLEAT_DAMAGED && call.message[0] != '\0'));
    free(recipe);
    free(workspace);
    return made;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < HEADER_SIZE || load_le16(data) > size - HEADER_SIZE)
        return 0;
    const outcome one = rebuild(data, size, 0);
    if (one.status == PLEAT_OK) {
        const outcome other = rebuild(data, size, 0xA7);
        require(other.status == PLEAT_OK &&
                memcmp(one.raw, other.raw, load_le16(data + 2) + 1U) == 0);
        free(other.raw);
    }
    free(one.raw);
    return 0;
}

#include "plugins/common/metadata.h"
#include "plugins/jpeg/codec.h"
#include "plugins/jpeg/rows.h"

enum { MAX_FILE_SIZE = 256 << 20 };

/* This is enough for the widest image. One of the usual width touches a tenth of it. */
static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    (void)task;
    (void)raw_size;
    const size_t rows = rows_memory();
    const size_t metadata = metadata_workspace_size();
    return sizeof(file_state) + (rows > metadata ? rows : metadata);
}

static int recognise(pleat_file *file, const uint8_t *head, size_t head_size)
{
    const bool is_one_block =
        file->file_size == PLEAT_SIZE_UNKNOWN || file->file_size <= file->part_size;
    return is_one_block && image_may_parse(head, head_size);
}

static const pleat_block_codec block_codec = {
    .size = sizeof block_codec,
    .workspace_size = workspace_size,
    .encode = jpeg_encode,
    .decode = jpeg_decode,
};

static const pleat_recogniser recogniser = {
    .size = sizeof recogniser,
    .min_level = 3,
    .recognise = recognise,
};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D6,
    .name = "jpeg",
    .summary = "JPEG photos, a fifth smaller and exact",
    .block = &block_codec,
    .block_size = MAX_FILE_SIZE,
    .max_block_size = MAX_FILE_SIZE,
    .recogniser = &recogniser,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};

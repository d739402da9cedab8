/* PCM sound in WAV, RF64 and AIFF files, as FLAC frames, with all other bytes kept.
 *
 * libFLAC decodes the frames, and so checks each part before the host keeps it. They are written
 * here, with integers only: libFLAC's encoder chooses predictors in floating point, and so gives
 * other bytes on other processors. */
#include "plugins/flac/codec.h"
#include "plugins/flac/frame_search.h"
#include "plugins/flac/layout.h"

static size_t workspace_size(const pleat_call *call, pleat_task task, size_t raw_size)
{
    (void)call;
    (void)raw_size;
    return task == PLEAT_ENCODE ? flac_encoder_size() : flac_decoder_size();
}

/* A part may begin at any byte, so the block size is left as the size of a part. */
static int recognise(pleat_file *file, const uint8_t *head, size_t head_size)
{
    sound_layout layout;
    if (!layout_find(&layout, head, head_size, file->file_size))
        return 0;
    layout_to_note(&layout, file->note);
    return 1;
}

static const pleat_recogniser recogniser = {
    .size = sizeof recogniser,
    .min_level = 3,
    .recognise = recognise,
};

static const pleat_block_codec block = {
    .size = sizeof block,
    .workspace_size = workspace_size,
    .encode = flac_encode,
    .decode = flac_decode,
};

static const pleat_codec codec = {
    .size = sizeof codec,
    .id = 0xC3D7,
    .name = "flac",
    .summary = "PCM sound in WAV, RF64 and AIFF files",
    .block = &block,
    .block_size = 4 << 20,
    .max_block_size = 64 << 20,
    .min_level = 1,
    .max_level = FRAME_SEARCH_MAX_LEVEL,
    .default_level = 5,
    .recogniser = &recogniser,
};

static const pleat_codec *const codecs[] = {&codec, NULL};

const pleat_plugin pleat_plugin_v1 = {sizeof pleat_plugin_v1, PLEAT_ABI_VERSION, codecs, NULL,
                                      NULL};

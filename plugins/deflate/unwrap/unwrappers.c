#include "plugins/deflate/unwrap/unwrappers.h"

#include "plugins/deflate/unwrap/steps.h"

enum { RECIPE_FORMAT = 1, USUAL_LEVEL = 5, SLOW_LEVEL = 7, SMALL_SEGMENT = 256 << 10 };

/* A cut may inflate the longest text from any number of bytes, but needs no tokens. With only two
 * sizes, the host seldom needs new memory. */
static size_t workspace_size(size_t size)
{
    const buffer_layout largest = lay_out_buffers(MAX_TEXT_SIZE, MAX_PORTION);
    return sizeof(unwrap_workspace) + (size <= SMALL_SEGMENT ? largest.corrections : largest.end);
}

#define UNWRAPPER(kind, level, text)                                                               \
    static pleat_status cut_##kind(pleat_call *call, const uint8_t *raw, size_t raw_size,          \
                                   pleat_cut *cut)                                                 \
    {                                                                                              \
        return cut_segment(call, find_in_##kind, raw, raw_size, cut);                              \
    }                                                                                              \
    static const pleat_recogniser kind##_recogniser = {sizeof(pleat_recogniser), level,            \
                                                       recognise_##kind};                          \
    static const pleat_unwrapper kind##_unwrapper = {.size = sizeof(pleat_unwrapper),              \
                                                     .id = RECIPE_FORMAT,                          \
                                                     .name = #kind,                                \
                                                     .summary = (text),                            \
                                                     .recogniser = &kind##_recogniser,             \
                                                     .workspace_size = workspace_size,             \
                                                     .cut = cut_##kind,                            \
                                                     .unwrap = unwrap_segment,                     \
                                                     .rebuild = rebuild_segment}

UNWRAPPER(gzip, USUAL_LEVEL, "gzip files, also of several members");
UNWRAPPER(pdf, USUAL_LEVEL, "the pages, fonts and images of a PDF");
UNWRAPPER(png, SLOW_LEVEL, "the pixels of a PNG image");
UNWRAPPER(tar, USUAL_LEVEL, "the files in a .tar.gz, or in a tar of photos or documents");
UNWRAPPER(zip, USUAL_LEVEL, "ZIP, and so docx, xlsx, odt, epub, jar and apk");

const pleat_unwrapper *const deflate_unwrappers[] = {
    &gzip_unwrapper, &pdf_unwrapper, &png_unwrapper, &tar_unwrapper, &zip_unwrapper, NULL};

/* Every call into a plugin's code. Each is marked, so that a crash in it names the plugin. */
#ifndef PLEAT_ARCHIVER_CODECS_REGISTRY_INVOKE_H
#define PLEAT_ARCHIVER_CODECS_REGISTRY_INVOKE_H

#include "archiver/codecs/registry/installed.h"

typedef enum codec_form { AS_BLOCKS, AS_STREAM } codec_form;
typedef enum filter_direction { FILTER_ENCODE, FILTER_DECODE } filter_direction;

/* The output room that the SDK promises encode_piece(), which may refuse any smaller buffer. */
static inline size_t piece_capacity(size_t raw_size)
{
    return 2 * raw_size + 4096;
}

size_t invoke_workspace_size(const pleat_codec *codec, codec_form form, const pleat_call *call,
                             pleat_task task, size_t raw_size);

pleat_status invoke_encode(const pleat_codec *codec, pleat_call *call, span raw, uint8_t *coded,
                           size_t capacity, size_t *coded_size);
pleat_status invoke_decode(const pleat_codec *codec, pleat_call *call, span coded, uint8_t *raw,
                           size_t raw_size);

pleat_status invoke_encode_piece(const pleat_codec *codec, pleat_call *call, pleat_piece *piece,
                                 const uint8_t *raw, uint8_t *coded, size_t capacity);
void invoke_decode_pieces(const pleat_codec *codec, pleat_call *call,
                          pleat_piece_task *const *tasks, size_t count);
pleat_status invoke_decode_piece(const pleat_codec *codec, pleat_call *call, pleat_piece *piece,
                                 span coded, uint8_t *raw);
pleat_status invoke_decode_stream(const pleat_codec *codec, pleat_call *call, pleat_io *io);
pleat_status invoke_measure_part(const pleat_codec *codec, pleat_call *call, pleat_part *part,
                                 span coded);
pleat_status invoke_decode_part(const pleat_codec *codec, pleat_call *call, pleat_part *part,
                                const uint8_t *coded, uint8_t *raw);
pleat_status invoke_join(const pleat_codec *codec, pleat_call *call, const pleat_piece *piece,
                         pleat_joint *joint);

bool invoke_recognise(const recognising_part *part, pleat_file *file, span head);

size_t invoke_filter_workspace_size(const installed_filter *filter, size_t size);
pleat_status invoke_filter(const installed_filter *filter, filter_direction direction,
                           pleat_call *call, pleat_cursor *cursor, uint8_t *data, size_t size);

size_t invoke_unwrapper_workspace_size(const installed_unwrapper *unwrapper, size_t size);
pleat_status invoke_cut(const installed_unwrapper *unwrapper, pleat_call *call, span raw,
                        pleat_cut *cut);
pleat_status invoke_unwrap(const installed_unwrapper *unwrapper, pleat_call *call, span raw,
                           pleat_segment *segment);
pleat_status invoke_rebuild(const installed_unwrapper *unwrapper, pleat_call *call, span recipe,
                            span inner, uint8_t *raw, size_t raw_size);

#endif

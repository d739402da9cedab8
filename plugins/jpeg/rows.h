/* Takes one image between its scans and the model's stream, a row of MCUs at a time. */
#ifndef PLEAT_JPEG_ROWS_H
#define PLEAT_JPEG_ROWS_H

#include "plugins/jpeg/loops.h"

/* The most that either function below takes from the arena. */
size_t rows_memory(void);

/* Appends the image's chunks to `stream`, and cuts each scan's `data` down to the bytes that they
 * stand for. Returns false if a scan cannot be written again as it is, or `stream` is full. */
bool encode_image(const loops *inner, arena memory, image *parsed, const uint8_t *file,
                  surprise_log *log, byte_sink *stream);

/* Takes the image's chunks off `stream`, and fills each scan's `data`, or returns false. */
bool decode_image(const loops *inner, arena memory, const image *parsed, uint8_t *file,
                  surprise_replay *replay, byte_source *stream);

#endif

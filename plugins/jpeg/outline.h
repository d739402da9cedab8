/* A file as pieces that the codec makes in its own ways, and the gaps between them.
 *
 * A piece is a scan's data or a stock table. The gaps are all else: marker segments, metadata, and
 * whatever follows the image. The outline lists them, and holds the bytes of the short gaps itself,
 * so that they are compressed together. A long gap is compressed where it lies. */
#ifndef PLEAT_JPEG_OUTLINE_H
#define PLEAT_JPEG_OUTLINE_H

#include "plugins/common/byte_stream.h"
#include "plugins/jpeg/syntax/image.h"

enum {
    MAX_IMAGES = 16,
    MAX_PIECES = 255,
    MAX_SHORT_GAP = 2048,
    /* The most that write_outline() puts into `notes`. */
    MAX_OUTLINE_SIZE = (MAX_PIECES + 1) * (MAX_SHORT_GAP + 3 * MAX_NUMBER_SIZE) +
                       (MAX_IMAGES + 2) * MAX_NUMBER_SIZE
};

/* Any other kind is one more than the number of a stock table. */
enum { PIECE_SCAN = 0 };

typedef struct piece {
    span place;
    size_t kind;
} piece;

typedef struct outline {
    size_t image_count;
    size_t image_starts[MAX_IMAGES]; /* in the order in which the images are coded */
    size_t piece_count;
    piece pieces[MAX_PIECES]; /* in the order of the file */
} outline;

/* Whether add_image() has room. */
bool has_room_for(const outline *o, const image *parsed);

/* Adds an image's scans and stock tables, which must not overlap any other pieces. */
void add_image(outline *o, const image *parsed, size_t start, const uint8_t *file);

/* Returns the scan piece that begins at `start` and takes it out, or returns false. */
bool claim_scan(outline *o, size_t start, span *place);

/* Appends bytes as a coded size and that many bytes of metadata.h, whose workspace `scratch` is. */
void put_compressed(byte_sink *payload, void *scratch, const uint8_t *bytes, size_t size);
bool take_compressed(byte_source *payload, void *scratch, uint8_t *bytes, size_t size);

/* Writes the outline to `notes`. */
void write_outline(const outline *o, const uint8_t *file, size_t file_size, byte_sink *notes);

/* Writes the long gaps to `payload`. */
void write_long_gaps(const outline *o, const uint8_t *file, size_t file_size, void *scratch,
                     byte_sink *payload);

/* Reads what both of those wrote, and fills in the whole file, with zeros for the scans' data. */
bool read_outline(outline *o, uint8_t *file, size_t file_size, byte_source *notes, void *scratch,
                  byte_source *payload);

#endif

/* What the marker segments of a JPEG image say about its scans. Sections are those of ITU-T T.81.
 */
#ifndef PLEAT_JPEG_IMAGE_H
#define PLEAT_JPEG_IMAGE_H

#include "plugins/jpeg/syntax/segments.h"

enum {
    BLOCK_SIDE = 8,
    BLOCK_SIZE = BLOCK_SIDE * BLOCK_SIDE,
    MAX_COMPONENTS = 4,
    MAX_SAMPLING = 4,      /* B.2.2 */
    MAX_MCU_BLOCKS = 10,   /* B.2.3 */
    MAX_CODE_LENGTH = 16,  /* B.2.4.2 */
    COEFFICIENT_BITS = 11, /* F.1.2: the magnitudes that 8-bit samples can give fit in these */
    MAX_POINT_TRANSFORM = 10
};

/* The codec's own limits, which bound its memory. */
enum {
    MAX_SCANS = 100,
    MAX_AC_REFINEMENTS = 20, /* scans of that kind */
    MAX_COLUMNS = 16384,     /* the widths in blocks of all components together */
    MAX_ROW_BLOCKS = 32768,  /* in one row of MCUs */
    MAX_LISTED_TABLES = 8
};

typedef struct component {
    unsigned id;
    unsigned quantiser_slot;
    size_t horizontal; /* sampling factors: blocks in an MCU */
    size_t vertical;
    size_t columns;     /* blocks in a row of whole MCUs */
    size_t own_columns; /* the blocks that a scan of this component alone holds (A.2.2) */
    size_t own_rows;
    /* These two are in zigzag order. */
    uint16_t quantiser[BLOCK_SIZE];
    int8_t lowest_bit[BLOCK_SIZE]; /* the lowest that any scan holds, or -1 if none does */
} component;

typedef enum scan_kind {
    SCAN_SEQUENTIAL,
    SCAN_DC_FIRST,
    SCAN_DC_REFINEMENT,
    SCAN_AC_FIRST,
    SCAN_AC_REFINEMENT
} scan_kind;

/* The tables point at valid definitions in the file: 16 counts, then the symbols (B.2.4.2). They
 * are NULL where the kind of scan needs none. */
typedef struct scan_member {
    size_t component;
    const uint8_t *dc_table;
    const uint8_t *ac_table;
} scan_member;

typedef struct scan {
    scan_kind kind;
    size_t member_count;
    scan_member members[MAX_COMPONENTS];
    unsigned first; /* the band of AC coefficients, in zigzag order */
    unsigned last;
    unsigned low_bit;        /* the point transform, Al */
    size_t restart_interval; /* in MCUs; 0 for none */
    span data;               /* from the header to the next marker that is no restart marker */
} scan;

typedef struct image {
    bool is_progressive;
    size_t mcu_columns;
    size_t mcu_rows;
    size_t component_count;
    component components[MAX_COMPONENTS];
    size_t scan_count;
    scan scans[MAX_SCANS];
    size_t table_count;
    span tables[MAX_LISTED_TABLES]; /* the contents of the first Huffman and quantisation tables */
    size_t end;                     /* just after the EOI marker */
} image;

/* Reads the image whose SOI marker is at `within.start`, but not its entropy-coded data. Returns
 * false unless it is whole, of a kind that the codec takes, and has the bytes to back its size. */
bool image_parse(image *parsed, const uint8_t *file, span within);

/* Returns false if the first bytes of a file show that image_parse() would refuse it. */
bool image_may_parse(const uint8_t *head, size_t head_size);

#endif

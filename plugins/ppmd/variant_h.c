/* PPMd variant H, with the range coder of 7z. The payload is the five bytes of properties that a 7z
 * header has for it, and then the data. */
#include "plugins/common/bytes.h"
#include "plugins/ppmd/wrapper.h"

enum { PROPERTIES_SIZE = 5, MODEL_SIZE_AT = 1 }; /* the order comes first */

/* 7zFormat.txt, "SignatureHeader" */
enum { START_CRC_AT = 8, START_FIELDS_AT = 12, HEADER_SIZE_AT = 20, HEADER_CRC_AT = 28 };
enum { START_SIZE = 32, LONG_NUMBER = 0xFF };

/* To reach a header any nearer, libarchive would read past the payload instead of seeking. */
enum { GAP = START_SIZE + 1 };

#define ANY_NUMBER LONG_NUMBER, 0, 0, 0, 0, 0, 0, 0, 0

/* clang-format off */
static const uint8_t model_header[] = {
    0x01, 0x04,                         /* Header, MainStreamsInfo */
    0x06, 0, 1,                         /* PackInfo: its position, and one stream */
    0x09, ANY_NUMBER, 0x00,             /* its size */
    0x07, 0x0B, 1, 0, 1,                /* UnPackInfo: one folder of one coder */
    0x23, 0x03, 0x04, 0x01,             /* PPMd */
    PROPERTIES_SIZE, 0, 0, 0, 0, 0,
    0x0C, ANY_NUMBER, 0x00,             /* the size that it decodes to */
    0x08, 0x00, 0x00,                   /* SubStreamsInfo */
    0x05, 1, 0x11, 5, 0, 'x', 0, 0, 0,  /* FilesInfo: one name */
    0x00, 0x00};
/* clang-format on */

enum { CODED_SIZE_AT = 7, PROPERTIES_AT = 26, RAW_SIZE_AT = 33 };

/* Bit by bit, since it only ever sees these few bytes, and a plugin cannot call the host's. */
static uint32_t crc32_of(const uint8_t *data, size_t size)
{
    const uint32_t polynomial = 0xEDB88320;
    uint32_t crc = UINT32_MAX;
    for (size_t bit = 0; bit < 8 * size; bit++)
        crc = crc >> 1 ^ (((crc ^ (uint32_t)data[bit / 8] >> bit % 8) & 1) != 0 ? polynomial : 0);
    return ~crc;
}

pleat_status ppmd_decode_variant_h(pleat_call *call, pleat_io *io)
{
    payload in = payload_start(io);
    pleat_status status = ppmd_want_parameters(call, &in, PROPERTIES_SIZE);
    if (status == PLEAT_OK)
        status = ppmd_check_model_size(call, load_le32(io->next + MODEL_SIZE_AT));
    if (status != PLEAT_OK)
        return status;

    uint8_t start[START_SIZE] = {'7', 'z', 0xBC, 0xAF, 0x27, 0x1C, 0, 4};
    uint8_t tail[GAP + sizeof model_header] = {0};
    uint8_t *const header = memcpy(tail + GAP, model_header, sizeof model_header);
    memcpy(header + PROPERTIES_AT, io->next, PROPERTIES_SIZE);
    payload_skip(&in, PROPERTIES_SIZE);
    store_le64(start + START_FIELDS_AT, in.left + GAP);
    store_le64(header + CODED_SIZE_AT, in.left);
    store_le64(header + RAW_SIZE_AT, io->raw_size);
    store_le64(start + HEADER_SIZE_AT, sizeof model_header);
    store_le32(start + HEADER_CRC_AT, crc32_of(header, sizeof model_header));
    store_le32(start + START_CRC_AT,
               crc32_of(start + START_FIELDS_AT, START_SIZE - START_FIELDS_AT));
    return ppmd_decode_wrapped(call, in, (wrapping){start, sizeof start, tail, sizeof tail});
}

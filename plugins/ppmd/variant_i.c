/* PPMd variant I, revision 1 (APPNOTE 5.10), behind a made-up local header. */
#include "plugins/common/bytes.h"
#include "plugins/ppmd/wrapper.h"

/* 5.10.4: the payload starts with 16 bits, of which 8 give the model's size in MiB, less one. */
enum { PARAMETERS_SIZE = 2, MODEL_SIZE_SHIFT = 4, MODEL_SIZE_MASK = 0xFF, MIB = 1 << 20 };

/* 4.3.7 and 4.5.3: a local header with a name of one byte, and with its sizes in a ZIP64 field. */
enum {
    LOCAL_SIGNATURE = 0x04034B50,
    VERSION_PPMD = 63,
    ZIP64_FIELD_ID = 1,
    VERSION_AT = 4,
    METHOD_AT = 8,
    SHORT_SIZES_AT = 18,
    NAME_LENGTH_AT = 26,
    EXTRA_LENGTH_AT = 28,
    NAME_AT = 30,
    EXTRA_AT = 31,
    RAW_SIZE_AT = 35,
    CODED_SIZE_AT = 43,
    HEADER_SIZE = 51
};

static void write_header(uint8_t *header, const pleat_io *io)
{
    store_le32(header, LOCAL_SIGNATURE);
    store_le16(header + VERSION_AT, VERSION_PPMD);
    store_le16(header + METHOD_AT, METHOD_PPMD);
    store_le64(header + SHORT_SIZES_AT, UINT64_MAX);
    store_le16(header + NAME_LENGTH_AT, EXTRA_AT - NAME_AT);
    store_le16(header + EXTRA_LENGTH_AT, HEADER_SIZE - EXTRA_AT);
    header[NAME_AT] = 'x';
    store_le16(header + EXTRA_AT, ZIP64_FIELD_ID);
    store_le16(header + EXTRA_AT + 2, HEADER_SIZE - RAW_SIZE_AT);
    store_le64(header + RAW_SIZE_AT, io->raw_size);
    store_le64(header + CODED_SIZE_AT, io->coded_size);
}

pleat_status ppmd_decode_variant_i(pleat_call *call, pleat_io *io)
{
    payload in = payload_start(io);
    pleat_status status = ppmd_want_parameters(call, &in, PARAMETERS_SIZE);
    if (status != PLEAT_OK)
        return status;
    const uint64_t model_mib = (load_le16(io->next) >> MODEL_SIZE_SHIFT & MODEL_SIZE_MASK) + 1U;
    status = ppmd_check_model_size(call, model_mib * MIB);
    uint8_t header[HEADER_SIZE] = {0};
    write_header(header, io);
    return status == PLEAT_OK
               ? ppmd_decode_wrapped(call, in,
                                     (wrapping){.head = header, .head_size = sizeof header})
               : status;
}

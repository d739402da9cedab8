#include "formats/sevenzip/methods.h"

#include "formats/base/buffer.h"
#include "formats/sevenzip/spec.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* From Methods.txt. Where a name has two IDs, the first is the one that every reader knows. */
static const sevenzip_method methods[] = {
    {SEVENZIP_COPY, SEVENZIP_KIND_COPY, "store"},
    {SEVENZIP_LZMA2, SEVENZIP_KIND_CODEC, "lzma2"},
    {SEVENZIP_LZMA, SEVENZIP_KIND_CODEC, "lzma"},
    {SEVENZIP_PPMD, SEVENZIP_KIND_CODEC, "ppmd-h"},
    {0x040108, SEVENZIP_KIND_CODEC, "deflate"},
    {0x040109, SEVENZIP_KIND_CODEC, "deflate64"},
    {0x040202, SEVENZIP_KIND_CODEC, "bzip2"},
    {0x04F71101, SEVENZIP_KIND_CODEC, "zstd"},
    {SEVENZIP_DELTA, SEVENZIP_KIND_FILTER, "delta"},
    {0x03030103, SEVENZIP_KIND_FILTER, "x86"},
    {0x03030205, SEVENZIP_KIND_FILTER, "ppc"},
    {0x03030401, SEVENZIP_KIND_FILTER, "ia64"},
    {0x03030501, SEVENZIP_KIND_FILTER, "arm"},
    {0x03030701, SEVENZIP_KIND_FILTER, "armt"},
    {0x03030805, SEVENZIP_KIND_FILTER, "sparc"},
    {0x04, SEVENZIP_KIND_FILTER, "x86"},
    {0x05, SEVENZIP_KIND_FILTER, "ppc"},
    {0x06, SEVENZIP_KIND_FILTER, "ia64"},
    {0x07, SEVENZIP_KIND_FILTER, "arm"},
    {0x08, SEVENZIP_KIND_FILTER, "armt"},
    {0x09, SEVENZIP_KIND_FILTER, "sparc"},
    {0x0A, SEVENZIP_KIND_FILTER, "arm64"},
    {0x0B, SEVENZIP_KIND_FILTER, "riscv"},
    {0x020302, SEVENZIP_KIND_FILTER, "swap2"},
    {0x020304, SEVENZIP_KIND_FILTER, "swap4"},
    {SEVENZIP_BCJ2, SEVENZIP_KIND_BCJ2, "bcj2"},
    {SEVENZIP_AES, SEVENZIP_KIND_AES, "aes"},
    {0x04F71102, SEVENZIP_KIND_FOREIGN, "Brotli"},
    {0x04F71104, SEVENZIP_KIND_FOREIGN, "LZ4"},
    {0x04F71105, SEVENZIP_KIND_FOREIGN, "LZ5"},
    {0x04F71106, SEVENZIP_KIND_FOREIGN, "Lizard"},
};

const sevenzip_method *sevenzip_method_of_id(uint64_t id)
{
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        if (methods[i].id == id)
            return &methods[i];
    }
    return NULL;
}

const sevenzip_method *sevenzip_method_of_name(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        if (strcmp(methods[i].name, name) == 0)
            return &methods[i];
    }
    return NULL;
}

/* The header's parser has made sure that the walk ends, within SEVENZIP_MAX_CODERS steps. */
sevenzip_chain_name sevenzip_name_chain(const sevenzip_folder *folder)
{
    sevenzip_chain_name name = {"store"};
    char *end = name.text;
    for (sevenzip_input at = {.index = folder->main_coder}; !at.is_packed;) {
        const sevenzip_coder *step = &folder->coders[at.index];
        const sevenzip_method *known = sevenzip_method_of_id(step->method);
        const char *separator = end > name.text ? "+" : "";
        const size_t room = (size_t)(name.text + sizeof name.text - end);
        if (known == NULL)
            end += snprintf(end, room, "%s0x%" PRIX64, separator, step->method);
        else if (known->kind != SEVENZIP_KIND_AES && known->kind != SEVENZIP_KIND_COPY)
            end += snprintf(end, room, "%s%s", separator, known->name);
        at = folder->inputs[step->first_input];
    }
    return name;
}

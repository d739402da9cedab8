/* Most of a Type 1 font is behind a fixed cipher (Adobe, "Type 1 Font Format", 7). A PDF from TeX
 * embeds dozens of subsets of the same few fonts, which look like noise until that is undone. */
#ifndef PLEAT_DEFLATE_UNWRAP_EEXEC_H
#define PLEAT_DEFLATE_UNWRAP_EEXEC_H

#include <stddef.h>
#include <stdint.h>

typedef struct eexec_section {
    size_t start;
    size_t size; /* 0 if there is none */
} eexec_section;

eexec_section eexec_find(const uint8_t *font, size_t size);
void eexec_decrypt(uint8_t *bytes, size_t size);
void eexec_encrypt(uint8_t *bytes, size_t size);

#endif

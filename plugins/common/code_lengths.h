/* Sends the lengths of a Huffman code compactly. docs/bitstreams/code-lengths.md has the format. */
#ifndef PLEAT_COMMON_CODE_LENGTHS_H
#define PLEAT_COMMON_CODE_LENGTHS_H

#include "plugins/common/bit_reader.h"
#include "plugins/common/bit_writer.h"

/* Writes lengths of 0 to HUFFMAN_MAX_LENGTH, for fewer than 2^32 symbols, but not how many there
 * are. The writer must have been flushed, and is left so. */
void code_lengths_write(bit_writer *writer, const uint8_t *lengths, size_t symbols);

/* Reads exactly `symbols` lengths, none above max_length, or returns false. huffman_decoder_build()
 * says whether they make a code, and bit_reader_overran() whether the input held them all. */
bool code_lengths_read(bit_reader *reader, uint8_t *lengths, size_t symbols, unsigned max_length);

#endif

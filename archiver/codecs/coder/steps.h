/* What the files that make up the coder share. Nothing outside this folder needs it. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_STEPS_H
#define PLEAT_ARCHIVER_CODECS_CODER_STEPS_H

#include "archiver/codecs/coder/coder.h"

/* coder.c */
bool coder_may_use(const coder *self, uint64_t memory, failure *why);
bool coder_prepare(coder *self, pleat_call *call, size_t workspace_size, failure *why);
bool coder_explain(const char *name, pleat_call *call, pleat_status status, failure *why);

/* pieces.c: encoding and decoding of one piece, with nothing verified. */
size_t piece_workspace(const method *how, pleat_task task, size_t raw_size);
bool coder_encode_piece(coder *self, const method *how, pleat_piece *piece, const uint8_t *raw,
                        buffer *out, failure *why);
bool coder_decode_piece(coder *self, const method *how, pleat_piece *piece, span coded,
                        uint8_t *raw, failure *why);
bool append_stored_block(pleat_piece *piece, const uint8_t *raw, buffer *out, failure *why);

/* verify.c */
size_t verifying_workspace(const method *how, size_t raw_size);
bool coder_verify(coder *self, const method *how, const pleat_piece *piece, const uint8_t *raw,
                  span coded, failure *why);

#endif

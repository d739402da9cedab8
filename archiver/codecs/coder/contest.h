/* Finds the method of a choice that makes some content smallest, as `-m best` asks. */
#ifndef PLEAT_ARCHIVER_CODECS_CODER_CONTEST_H
#define PLEAT_ARCHIVER_CODECS_CODER_CONTEST_H

#include "archiver/codecs/coder/coder.h"

/* Appends the smallest payload to `out`, and sets `winner`. A method that a forecast shows to be a
 * clear loser is not tried in full, unless it is a favourite. If nothing shrinks the content, it
 * appends nothing, and the winner is store. A faulty plugin that may drop out is passed over.
 * `scratch` is for the other attempts. */
bool contest_run(coder *self, const method_choice *choice, span raw, buffer *out, buffer *scratch,
                 method *winner, failure *why);

/* Only finds the winner, which a sample may be enough for. */
bool contest_pick(coder *self, const method_choice *choice, span raw, buffer *scratch,
                  method *winner, failure *why);

/* The most memory that a coder needs for any method of the choice, on content up to this size. */
size_t contest_workspace(const method_choice *choice, uint64_t content_size);

/* Tries each of the choice's filters on samples, before one fast codec. `found` gets the one that
 * helps most, with its best setting; or no chains, if none is worth a trial with every codec. */
bool contest_find_filter(coder *self, const method_choice *choice, span raw, buffer *scratch,
                         filter_setting *found, failure *why);

#endif

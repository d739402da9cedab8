/* 7zFormat.txt, "Streams Info": packed streams, folders and substreams. */
#ifndef PLEAT_FORMATS_SEVENZIP_STREAMS_H
#define PLEAT_FORMATS_SEVENZIP_STREAMS_H

#include "formats/sevenzip/parser.h"

bool sevenzip_parse_streams(sevenzip_parser *from, sevenzip_streams *into);

#endif

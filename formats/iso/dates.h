/* The two forms of a date in ISO 9660. Both give a local time, and end with its zone. */
#ifndef PLEAT_FORMATS_ISO_DATES_H
#define PLEAT_FORMATS_ISO_DATES_H

#include <stdbool.h>
#include <stdint.h>

enum { ISO_SHORT_DATE_SIZE = 7, ISO_LONG_DATE_SIZE = 17 };

/* A zeroed one stands for a date that is not recorded. */
typedef struct iso_date {
    int64_t seconds; /* since 1970, in UTC */
    uint32_t nanoseconds;
    bool is_set;
} iso_date;

/* ECMA-119, 9.1.5: a byte for each field. */
iso_date iso_short_date(const uint8_t bytes[ISO_SHORT_DATE_SIZE]);
/* 8.4.26.1: decimal digits, down to hundredths of a second. */
iso_date iso_long_date(const uint8_t bytes[ISO_LONG_DATE_SIZE]);

#endif

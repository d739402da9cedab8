#include "archiver/write/keep_policy.h"

#include "archiver/names/numbers.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

static int compare_latest_first(const void *a, const void *b)
{
    const dated_version *first = *(dated_version *const *)a;
    const dated_version *second = *(dated_version *const *)b;
    return first->time != second->time ? (first->time < second->time ? 1 : -1)
                                       : (first < second) - (first > second);
}

static short_text name_period(keep_rule rule, int64_t time)
{
    struct tm local = {0};
    short_text name = {""};
    localtime_r(&(time_t){(time_t)time}, &local);
    strftime(name.text, sizeof name.text,
             rule == KEEP_DAILY     ? "%F"
             : rule == KEEP_WEEKLY  ? "%G %V"
             : rule == KEEP_MONTHLY ? "%Y %m"
                                    : "%Y",
             &local);
    return name;
}

static void keep_periods(const keep_policy *policy, keep_rule rule, dated_version *const *by_date,
                         size_t count)
{
    short_text last = {""};
    uint64_t left = policy->counts[rule];
    for (size_t i = 0; i < count && left > 0; i++) {
        const short_text own = name_period(rule, by_date[i]->time);
        if (strcmp(own.text, last.text) == 0)
            continue;
        by_date[i]->reasons |= 1U << rule;
        left--;
        last = own;
    }
}

bool keep_policy_apply(const keep_policy *policy, dated_version *versions, size_t count,
                       failure *why)
{
    dated_version **by_date = calloc(count, sizeof(dated_version *));
    if (by_date == NULL)
        return fail_memory(why);
    dated_version *last = &versions[count - 1];
    for (size_t i = 0; i < count; i++) {
        by_date[i] = &versions[i];
        versions[i].reasons =
            last->number - versions[i].number < policy->counts[KEEP_LAST] ? 1U << KEEP_LAST : 0;
    }
    qsort(by_date, count, sizeof(dated_version *), compare_latest_first);
    for (keep_rule rule = KEEP_DAILY; rule < KEEP_RULES; rule++)
        keep_periods(policy, rule, by_date, count);
    size_t latest = 0;
    while (latest < count && by_date[latest]->time > policy->now)
        latest++;
    if (latest < count && last->time <= policy->now)
        by_date[latest]->reasons |= 1U << KEEP_NEWEST;
    last->reasons |= 1U << KEEP_NEWEST;
    free(by_date);
    return true;
}

bool keep_policy_may_keep(const keep_policy *policy, uint64_t number, uint64_t newest)
{
    bool may = newest - number < policy->counts[KEEP_LAST];
    for (keep_rule rule = KEEP_DAILY; rule < KEEP_RULES; rule++)
        may |= policy->counts[rule] > 0;
    return may;
}

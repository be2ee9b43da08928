/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/maps/calendar.h"

#include <netcdf.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/ncinput.h"
#include "core/base/units.h"
#include "core/base/utc.h"

#define MEAN_YEAR_S (365.2425 * MIRA_DAY_S)
#define MEAN_MONTH_S (MEAN_YEAR_S / 12.0)

typedef enum { STANDARD, PROLEPTIC, DAYS_365, DAYS_360 } calendar_kind;

typedef struct {
    calendar_kind kind;
    double unit_s;
    mira_date origin;
} time_units;

static double month_start_utc_s(double whole_months)
{
    const double year = floor(whole_months / 12.0);
    return mira_utc_from_date((mira_date){(int)year, (int)(whole_months - 12.0 * year) + 1, 1, 0});
}

/* Months since the start of year 0; a fraction is a share of its own month. */
static double utc_from_months(double months)
{
    const double whole = floor(months), start_s = month_start_utc_s(whole);
    return start_s + (months - whole) * (month_start_utc_s(whole + 1.0) - start_s);
}

static double months_from_utc(double utc_s)
{
    const mira_date date = mira_utc_to_date(utc_s);
    const double whole = 12.0 * date.year + date.month - 1, start_s = month_start_utc_s(whole);
    return whole + (utc_s - start_s) / (month_start_utc_s(whole + 1.0) - start_s);
}

static bool parse_kind(const char *name, calendar_kind *kind, mira_error *err)
{
    static const struct {
        const char *name;
        calendar_kind kind;
    } kinds[] = {{"", STANDARD},       {"standard", STANDARD}, {"gregorian", STANDARD},
                 {"noleap", DAYS_365}, {"365_day", DAYS_365},  {"proleptic_gregorian", PROLEPTIC},
                 {"360_day", DAYS_360}};
    for (size_t i = 0; i < MIRA_COUNT(kinds); i++)
        if (!strcasecmp(name, kinds[i].name)) {
            *kind = kinds[i].kind;
            return true;
        }
    return mira_reject(err, "the calendar \"%s\" is not supported", name);
}

/* 0 for an unknown unit. */
static double unit_length_s(const char *text)
{
    static const struct {
        const char *start;
        double length_s;
    } units[] = {{"s ", 1.0},        {"sec", 1.0},        {"min", 60.0},
                 {"h ", 3600.0},     {"hr", 3600.0},      {"hour", 3600.0},
                 {"d ", MIRA_DAY_S}, {"day", MIRA_DAY_S}, {"month", MEAN_MONTH_S},
                 {"millisec", 1e-3}, {"microsec", 1e-6},  {"nanosec", 1e-9}};
    for (size_t i = 0; i < MIRA_COUNT(units); i++)
        if (!strncasecmp(text, units[i].start, strlen(units[i].start)))
            return units[i].length_s;
    return 0.0;
}

/* Reads "6", "6:30" or "6:30:15.5" as seconds, and moves past it. */
static double take_clock_s(char **text)
{
    double clock_s = 3600.0 * (double)strtol(*text, text, 10);
    if (**text == ':')
        clock_s += 60.0 * (double)strtol(*text + 1, text, 10);
    if (**text == ':')
        clock_s += (double)strtol(*text + 1, text, 10);
    if (**text != '.') /* strtod would want the locale's decimal mark */
        return clock_s;
    double place = 0.1;
    for (++*text; **text >= '0' && **text <= '9'; ++*text) {
        clock_s += place * (**text - '0');
        place /= 10.0;
    }
    return clock_s;
}

/* Looser than ISO 8601, as CF has it: "1-1-1 0:0:0.0" and "1992-10-8 15:15:42.5 -6:00". */
static bool parse_origin(char *text, mira_date *origin)
{
    const long year = strtol(text, &text, 10);
    const long month = *text == '-' ? strtol(text + 1, &text, 10) : 0;
    const long day = *text == '-' ? strtol(text + 1, &text, 10) : 1;
    text += strspn(text, " T");
    double clock_s = *text >= '0' && *text <= '9' ? take_clock_s(&text) : 0.0;
    text += strspn(text, " ");
    if (*text == '+' || *text == '-') {
        const double sign = *text++ == '+' ? 1.0 : -1.0;
        const bool is_hhmm = strspn(text, "0123456789") == 4;
        const double zone_s = take_clock_s(&text), hhmm = zone_s / 3600.0;
        clock_s -= sign * (is_hhmm ? 3600.0 * floor(hhmm / 100) + 60.0 * fmod(hhmm, 100) : zone_s);
    }
    *origin = (mira_date){(int)year, (int)month, (int)day, clock_s};
    return year >= 0 && year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= 31 &&
           fabs(clock_s) <= 2.0 * MIRA_DAY_S &&
           (!*text || !strcmp(text, "Z") || !strcasecmp(text, "UTC") || !strcasecmp(text, "GMT"));
}

/* Days by which a date of the standard calendar, Julian before October 1582, lies after the
 * proleptic Gregorian date of the same name. It matters for "hours since 1-1-1". */
static int julian_lag_days(mira_date date)
{
    if (date.year * 10000 + date.month * 100 + date.day >= 15821015)
        return 0;
    const int year = date.year - (date.month <= 2);
    return year / 100 - year / 400 - 2;
}

/* Dates of a year of 365 days are those of 2001. */
static double utc_from_365_days(mira_date origin, double elapsed_s)
{
    const double year_s = 365.0 * MIRA_DAY_S, new_year_s = month_start_utc_s(12.0 * 2001);
    const mira_date in_2001 = {2001, origin.month, origin.day, origin.second_of_day};
    elapsed_s += mira_utc_from_date(in_2001) - new_year_s;
    const double years = floor(elapsed_s / year_s);
    mira_date date = mira_utc_to_date(new_year_s + elapsed_s - years * year_s);
    date.year += origin.year + (int)years - 2001;
    return mira_utc_from_date(date);
}

static double to_utc(const time_units *units, double value)
{
    const mira_date origin = units->origin;
    const double elapsed_s = value * units->unit_s;
    const double origin_months = 12.0 * origin.year + origin.month - 1 +
                                 (origin.day - 1 + origin.second_of_day / MIRA_DAY_S) / 30.0;
    if (units->unit_s == MEAN_MONTH_S)
        return utc_from_months(origin_months + value);
    if (units->kind == DAYS_360)
        return utc_from_months(origin_months + elapsed_s / (30.0 * MIRA_DAY_S));
    if (units->kind == DAYS_365)
        return utc_from_365_days(origin, elapsed_s);
    /* Within its first years such an axis names days of the year, not days of history. */
    const bool is_julian = units->kind == STANDARD && elapsed_s > 2.0 * MEAN_YEAR_S;
    return mira_utc_from_date(origin) + elapsed_s +
           (is_julian ? julian_lag_days(origin) * MIRA_DAY_S : 0.0);
}

static bool to_dates(int ncid, int varid, double *values, size_t n, mira_error *err)
{
    char text[128], kind[MIRA_NAME_MAX];
    mira_nc_text(ncid, varid, "units", text, sizeof text);
    mira_nc_text(ncid, varid, "calendar", kind, sizeof kind);
    char *since = strcasestr(text, " since ");
    time_units units = {.unit_s = unit_length_s(text)};
    if (!since || units.unit_s == 0.0 || !parse_origin(since + strlen(" since "), &units.origin))
        return mira_reject(err, "its units \"%s\" are not like \"days since 1978-01-01\"", text);
    if (!parse_kind(kind, &units.kind, err))
        return false;
    for (size_t i = 0; i < n; i++) {
        const double year = units.origin.year + values[i] * units.unit_s / MEAN_YEAR_S;
        if (!(year >= 0.0 && year < 9999.0))
            return mira_reject(err, "%g %s is not a date", values[i], text);
        values[i] = to_utc(&units, values[i]);
        if (i > 0 && values[i] <= values[i - 1])
            return mira_reject(err, "step %zu is not later than the one before it", i + 1);
    }
    return true;
}

/* Twelve steps numbered 1 to 12 and called months, as xarray's groupby leaves them. */
static bool counts_months(int ncid, int varid, const double *values, size_t n)
{
    char name[NC_MAX_NAME + 1] = "", units[MIRA_NAME_MAX];
    nc_inq_varname(ncid, varid, name);
    mira_nc_text(ncid, varid, "units", units, sizeof units);
    bool counts = n == 12 && !strcasestr(units, "since") &&
                  (strcasestr(name, "month") || strcasestr(units, "month"));
    for (size_t i = 0; counts && i < n; i++)
        counts = values[i] == (double)i + 1.0;
    return counts;
}

bool mira_calendar_read(int ncid, int varid, double *values, size_t n, mira_calendar *calendar,
                        mira_error *err)
{
    *calendar = (mira_calendar){n, counts_months(ncid, varid, values, n), values};
    if (calendar->is_climatology) {
        for (size_t i = 0; i < n; i++)
            values[i] -= 0.5;
        return true;
    }
    if (!to_dates(ncid, varid, values, n, err))
        return false;

    const int year = mira_utc_to_date(values[0]).year;
    const bool is_marked = year <= 1 || nc_inq_attid(ncid, varid, "modulo", NULL) == NC_NOERR ||
                           nc_inq_attid(ncid, varid, "climatology", NULL) == NC_NOERR;
    calendar->is_climatology =
        is_marked && months_from_utc(values[n - 1]) - months_from_utc(values[0]) < 12.0;
    for (size_t i = 0; calendar->is_climatology && i < n; i++)
        values[i] = months_from_utc(values[i]) - 12.0 * year;
    return true;
}

/* A climatology's steps are counted on through the years, from first_year. */
static double step_utc_s(const mira_calendar *calendar, int first_year, size_t step)
{
    const size_t years = step / calendar->n;
    return calendar->is_climatology ? utc_from_months(12.0 * (first_year + (double)years) +
                                                      calendar->times[step % calendar->n])
                                    : calendar->times[step];
}

bool mira_calendar_schedule(const mira_calendar *calendar, double first_utc_s, double last_utc_s,
                            mira_pool *pool, mira_schedule *schedule, mira_error *err)
{
    const int first_year = mira_utc_to_date(first_utc_s).year - 2;
    const size_t end = calendar->is_climatology && calendar->n > 1 ? (size_t)-1 : calendar->n;
    size_t first = 0;
    while (first + 1 < end && step_utc_s(calendar, first_year, first + 1) <= first_utc_s)
        first++;
    size_t last = first;
    while (last + 1 < end && step_utc_s(calendar, first_year, last) < last_utc_s)
        last++;

    schedule->n = last - first + 1;
    schedule->steps = mira_pool_take(pool, schedule->n, sizeof *schedule->steps);
    schedule->times_utc_s = mira_pool_take(pool, schedule->n, sizeof *schedule->times_utc_s);
    if (!mira_pool_check(pool, "the dates of a map", err))
        return false;
    for (size_t i = 0; i < schedule->n; i++) {
        schedule->steps[i] = (first + i) % calendar->n;
        schedule->times_utc_s[i] = step_utc_s(calendar, first_year, first + i);
    }
    return true;
}

bool mira_calendar_spans(const mira_calendar *calendar, double first_utc_s, double last_utc_s)
{
    const double *times = calendar->times;
    const size_t last = calendar->n - 1;
    const double before_s = last ? 0.5 * (times[1] - times[0]) : MIRA_DAY_S;
    const double after_s = last ? 0.5 * (times[last] - times[last - 1]) : MIRA_DAY_S;
    return calendar->is_climatology ||
           (first_utc_s >= times[0] - before_s && last_utc_s <= times[last] + after_s);
}

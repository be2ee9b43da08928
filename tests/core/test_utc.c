/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/base/utc.h"

#include <time.h>

#include "core/base/units.h"
#include "tests/support/support.h"

#define UNIX_TIME_OF_2000 946684800

static double parse(const char *text)
{
    double utc_s;
    mira_error err;
    assert_ok(mira_utc_parse(text, &utc_s, &err), err);
    return utc_s;
}

/* The C library's calendar also has 86400 s in every day. Whole seconds are exact. */
START_TEST(the_calendar_agrees_with_the_c_library)
{
    for (time_t t = -2300000000; t < 4200000000; t += 1234567) {
        struct tm fields;
        char expected[40];
        strftime(expected, sizeof expected, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&t, &fields));
        const double utc_s = (double)(t - UNIX_TIME_OF_2000);
        const mira_utc_text text = mira_utc_format(utc_s);
        ck_assert_str_eq(text.text, expected);
        ck_assert_double_eq(parse(expected), utc_s);
    }
}
END_TEST

START_TEST(every_spelling_gives_the_same_time)
{
    const char *const spellings[] = {
        "2011-02-01 09:00:00",       " 2011-02-01t09:00z ",     "2011/2/1 9:00",
        "2011-02-01T10:30:00+01:30", "2011-01-31T23:00-1000",   "2011-02-01 10:00:00.000 +01",
        "20110201T090000Z",          "2011-02-01 09:00:00 UTC", "2011-02-01T09:00:00,0000000000Z",
    };
    for (size_t i = 0; i < MIRA_COUNT(spellings); i++)
        ck_assert_double_eq(parse(spellings[i]), parse("2011-02-01") + 9 * 3600);
    ck_assert_double_eq(parse("2000-01-01T00:00:01.25"), 1.25);
    ck_assert_double_eq(parse("2000-01-01T24:00"), 86400);
}
END_TEST

START_TEST(bad_times_are_refused_by_cause)
{
    const char *const cases[][2] = {
        {"01/02/2011", "ambiguous"},
        {"1.2.2011 09:00", "ambiguous"},
        {"2011-02-29", "calendar"},
        {"2011-13-01", "calendar"},
        {"2011-02-01T24:01", "time of day"},
        {"2011-02-01T09:60", "time of day"},
        {"2016-12-31T23:59:60Z", "leap"},
        {"2011-02-01 9:00 PM", "ISO 8601"},
        {"2011-02-01T09:00 CET", "ISO 8601"},
        {"2011-02-01T", "ISO 8601"},
        {"40575.375", "ISO 8601"},
        {"", "ISO 8601"},
    };
    for (size_t i = 0; i < MIRA_COUNT(cases); i++) {
        double utc_s;
        mira_error err;
        ck_assert_msg(!mira_utc_parse(cases[i][0], &utc_s, &err), "%s", cases[i][0]);
        ck_assert(err.bad_input);
        assert_contains(err.message, cases[i][1]);
    }
}
END_TEST

START_TEST(fractions_round_to_the_microsecond_and_carry)
{
    const mira_utc_text texts[] = {mira_utc_format(10.2), mira_utc_format(-1e-7),
                                   mira_utc_format(-0.25)};
    ck_assert_str_eq(texts[0].text, "2000-01-01T00:00:10.2Z");
    ck_assert_str_eq(texts[1].text, "2000-01-01T00:00:00Z");
    ck_assert_str_eq(texts[2].text, "1999-12-31T23:59:59.75Z");
}
END_TEST

/* Half of 365 days ends at noon on 2 July, and half of 366 at the midnight before. */
START_TEST(decimal_years_know_leap_years)
{
    ck_assert_double_eq(mira_utc_to_year(parse("2011-07-02T12:00")), 2011.5);
    ck_assert_double_eq(mira_utc_to_year(parse("2012-07-02")), 2012.5);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_calendar_agrees_with_the_c_library);
    tcase_add_test(tests, every_spelling_gives_the_same_time);
    tcase_add_test(tests, bad_times_are_refused_by_cause);
    tcase_add_test(tests, fractions_round_to_the_microsecond_and_carry);
    tcase_add_test(tests, decimal_years_know_leap_years);
}

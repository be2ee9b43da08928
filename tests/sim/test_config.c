/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tests/support/config.h"

#include <stdlib.h>

#include "tests/support/support.h"

/* These tests cover the real tables, whichever sections they hold. */

/* From 2000-01-01 to 2011-02-01 are 11 years with 3 leap days, and January. */
START_TEST(run_keys_reach_their_members)
{
    ck_assert_double_eq(test_config(NULL).run.start_utc_s,
                        (11 * 365 + 3 + 31) * 86400.0 + 9 * 3600);

    const mira_config config =
        test_config("run.start=2000-01-02", "run.snapshots=10", "run.seed=5000000000",
                    "run.trial=3", "run.mode=full", NULL);
    ck_assert_double_eq(config.run.start_utc_s, 86400);
    ck_assert_int_eq(config.run.snapshots, 10);
    ck_assert_int_eq(config.run.seed, 5000000000);
    ck_assert_int_eq(config.run.trial, 3);
    ck_assert_int_eq(config.run.mode, MIRA_MODE_FULL);
}
END_TEST

START_TEST(half_a_frame_is_refused)
{
    mira_config config = test_config(NULL);
    mira_error err;
    ck_assert(!mira_config_set(&config, "run.snapshots=251", &err));
    assert_contains(err.message, "run.snapshots is 251; expected an even integer");
}
END_TEST

START_TEST(the_printed_config_reads_back)
{
    const mira_config config = test_config("run.seed=9223372036854775807", NULL);
    mira_config again = test_config(NULL);
    mira_error err;
    char *text = mira_config_print(&config, MIRA_PRINT_HELP, &err);
    assert_ok(text && mira_config_read_text(&again, "saved", text, &err), err);
    assert_ok(mira_config_resolve(&again, &err), err);
    ck_assert_mem_eq(&config, &again, offsetof(mira_config, stated));
    free(text);
}
END_TEST

START_TEST(the_processor_is_told_no_truth)
{
    const mira_config config = test_config(NULL);
    mira_error err;
    char *text = mira_config_print(&config, MIRA_PRINT_PROCESSOR, &err);
    assert_ok(text, err);
    assert_contains(text, "snapshots = 250;");
    const char *const secrets[] = {
        " seed =", " trial =", "\norbit =", "\nscene =", "\ninstrument ="};
    for (size_t i = 0; i < sizeof secrets / sizeof *secrets; i++)
        ck_assert_msg(!strstr(text, secrets[i]), "%s", secrets[i]);
    free(text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, run_keys_reach_their_members);
    tcase_add_test(tests, half_a_frame_is_refused);
    tcase_add_test(tests, the_printed_config_reads_back);
    tcase_add_test(tests, the_processor_is_told_no_truth);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/base/units.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

START_TEST(help_and_version_go_to_stdout)
{
    test_outcome outcome = test_program("--version", NULL);
    assert_status(outcome, 0);
    ck_assert_str_eq(outcome.out, "mirasim " MIRA_VERSION "\n");

    outcome = test_program("--help", NULL);
    assert_status(outcome, 0);
    assert_contains(outcome.out, "\n  config ");

    outcome = test_program("config", "-h", NULL);
    assert_status(outcome, 0);
    assert_contains(outcome.out, "Usage: mirasim config [CONFIG]");
    assert_contains(outcome.out, "--processor");
    ck_assert_str_eq(outcome.err, "");

    /* It heeds output.*, and no seed. */
    outcome = test_program("score", "--help", NULL);
    ck_assert(strstr(outcome.out, "--set") && !strstr(outcome.out, "--seed"));
}
END_TEST

START_TEST(options_override_the_file_in_the_order_given)
{
    const test_path file = test_write("a.cfg", "run = { snapshots = 8; seed = 2; trial = 4; };");
    const test_outcome outcome =
        test_program("--quiet", "config", "--set", "run.seed=3", "--seed=7", "--threads", "1",
                     "--set=run.snapshots=6", "--", file.text, NULL);
    assert_status(outcome, 0);
    ck_assert(strstr(outcome.out, " snapshots = 6;") && strstr(outcome.out, " seed = 7;") &&
              strstr(outcome.out, " trial = 4;"));
    ck_assert_str_eq(outcome.err, "");
}
END_TEST

START_TEST(the_processor_view_has_no_seed)
{
    const test_outcome outcome = test_program("config", "--processor", NULL);
    assert_status(outcome, 0);
    ck_assert(strstr(outcome.out, " snapshots = ") && !strstr(outcome.out, " seed = "));
}
END_TEST

START_TEST(bad_usage_gives_status_2_and_the_cause)
{
    static const struct {
        const char *arguments[6], *message;
    } cases[] = {
        {{NULL}, "no command was given\nTry 'mirasim --help'."},
        {{"confg"}, "unknown command 'confg'; the nearest is 'config'"},
        {{"config", "--thraeds=2"}, "the nearest is '--threads'\nTry 'mirasim config --help'."},
        {{"config", "--procesor"}, "the nearest is '--processor'"},
        {{"config", "--threads", "0"}, "--threads is 0; expected an integer from 1"},
        {{"config", "--threads", "2x"}, "--threads is 2x"},
        {{"config", "--set"}, "--set needs a value"},
        {{"config", "--seed", "--quiet"}, "--seed needs a value"},
        {{"config", "--quiet=1"}, "--quiet takes no value"},
        {{"config", "--seed", "1.5"}, "--seed: run.seed is 1.5; expected"},
        {{"config", "--set", "run.seed"}, "not of the form KEY=VALUE"},
        {{"config", "--set", "run.sed=1"}, "unknown key run.sed; the nearest is run.seed"},
        {{"config", "a.cfg", "run.seed=1"}, "each KEY=VALUE needs its own --set"},
        {{"config", "-o", "a.nc"}, "config takes no -o"},
        {{"config", "-o", "a.nc", "-o", "b.nc"}, "--output is given twice"},
        {{"config", "no-such.cfg"}, "no-such.cfg: cannot open"},
    };
    for (size_t i = 0; i < MIRA_COUNT(cases); i++) {
        const test_outcome outcome = test_program_to(NULL, cases[i].arguments);
        assert_status(outcome, 2);
        assert_contains(outcome.err, cases[i].message);
        ck_assert_str_eq(outcome.out, "");
    }
}
END_TEST

START_TEST(a_bad_file_is_named_with_its_line)
{
    const test_path file = test_write("bad.cfg", "run = {\n  mode = \"duel\";\n};\n");
    const test_outcome outcome = test_program("config", file.text, NULL);
    assert_status(outcome, 2);
    assert_contains(outcome.err, "bad.cfg:2: run.mode is \"duel\"; expected \"full\" or \"dual\"");
}
END_TEST

START_TEST(a_full_disk_gives_status_1)
{
    const test_outcome outcome = test_program_to("/dev/full", (const char *[]){"config", NULL});
    assert_status(outcome, 1);
    assert_contains(outcome.err, "cannot write to standard output");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, help_and_version_go_to_stdout);
    tcase_add_test(tests, options_override_the_file_in_the_order_given);
    tcase_add_test(tests, the_processor_view_has_no_seed);
    tcase_add_test(tests, bad_usage_gives_status_2_and_the_cause);
    tcase_add_test(tests, a_bad_file_is_named_with_its_line);
    tcase_add_test(tests, a_full_disk_gives_status_1);
}

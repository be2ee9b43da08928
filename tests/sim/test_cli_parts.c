/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <fcntl.h>

/* The program's parts are not in the library, so this suite compiles them in. */
#include "sim/cli/options.c"  /* NOLINT(bugprone-suspicious-include) */
#include "sim/cli/outputs.c"  /* NOLINT(bugprone-suspicious-include) */
#include "sim/cli/terminal.c" /* NOLINT(bugprone-suspicious-include) */
#include "tests/support/config.h"
#include "tests/support/support.h"

static const cli_command look = {
    .name = "look",
    .arguments = {"[CONFIG]", "POINTS.csv"},
    .output = "OUT.nc",
    .options = {{"--truth", "TRUTH.nc", .required = true}},
};

/* The call comes back released, with its assignments gone. */
static bool parse(char **argv, cli_call *call, mira_error *err)
{
    int argc = 0;
    while (argv[argc])
        argc++;
    const bool ok = cli_parse((const cli_command *[]){&look, NULL}, argc, argv, call, err);
    cli_release(call);
    return ok;
}

START_TEST(an_optional_argument_yields_to_a_required_one)
{
    cli_call call;
    mira_error err;
    assert_ok(parse((char *[]){"", "look", "p", "-o", "o", "--truth=t", NULL}, &call, &err), err);
    ck_assert_ptr_null(call.arguments[0]);
    ck_assert_pstr_eq(call.arguments[1], "p");
    ck_assert_pstr_eq(call.output, "o");
    ck_assert_pstr_eq(cli_option_value(&call, "--truth"), "t");

    assert_ok(parse((char *[]){"", "look", "c", "-o=o", "--truth=t", "p", NULL}, &call, &err), err);
    ck_assert_pstr_eq(call.arguments[0], "c");
    ck_assert_pstr_eq(call.arguments[1], "p");
}
END_TEST

START_TEST(what_is_missing_is_named)
{
    cli_call call;
    mira_error err;
    ck_assert(!parse((char *[]){"", "look", NULL}, &call, &err));
    ck_assert_str_eq(err.message, "look needs POINTS.csv");
    ck_assert(!parse((char *[]){"", "look", "p", NULL}, &call, &err));
    ck_assert_str_eq(err.message, "look needs -o OUT.nc");
    ck_assert(!parse((char *[]){"", "look", "p", "-o", "o", NULL}, &call, &err));
    ck_assert_str_eq(err.message, "look needs --truth TRUTH.nc");
}
END_TEST

START_TEST(a_config_is_built_over_its_base)
{
    const mira_config base = test_config("run.snapshots=8", "run.trial=1", NULL);
    const test_path file = test_write("a.cfg", "run.trial = 2;");
    mira_config config;
    mira_error err;
    const cli_call call = {.command = &look, .arguments = {file.text}};
    assert_ok(cli_load_config(&call, &base, &config, &err), err);
    ck_assert(config.run.snapshots == 8 && config.run.trial == 2);
}
END_TEST

/* Reports some progress and a warning with stderr sent to `to`, and reads `from` up to the end of
 * the warning. */
static void show_progress(int to, int from, bool quiet, char *shown, size_t size)
{
    const int saved = dup(STDERR_FILENO);
    dup2(to, STDERR_FILENO);
    cli_terminal terminal;
    const mira_log log = cli_terminal_log(&terminal, quiet);
    mira_progress(&log, 0.25);
    terminal.started_s -= 100; /* so the next quarter takes 100 s, and 200 s are left */
    terminal.drawn_s -= 100;
    mira_progress(&log, 0.5);
    mira_warn(&log, "careful");
    dup2(saved, STDERR_FILENO);
    close(saved);
    memset(shown, 0, size);
    while (!strchr(shown, '\n'))
        ck_assert_int_gt(read(from, strchr(shown, '\0'), size - 1 - strlen(shown)), 0);
}

START_TEST(the_bar_appears_only_on_a_terminal)
{
    char shown[512];
    int ends[2];
    ck_assert_int_eq(pipe(ends), 0);
    show_progress(ends[1], ends[0], false, shown, sizeof shown);
    ck_assert_str_eq(shown, "mirasim: warning: careful\n");

    const int screen = posix_openpt(O_RDWR | O_NOCTTY);
    if (screen < 0 || grantpt(screen) != 0 || unlockpt(screen) != 0) {
        test_skip("no pseudo-terminal");
        return;
    }
    const int tty = open(ptsname(screen), O_WRONLY | O_NOCTTY);
    setenv("TERM", "xterm", 1);
    show_progress(tty, screen, false, shown, sizeof shown);
    assert_contains(shown, "[###############               ]  50 %  0:03:2");
    assert_contains(shown, "\r\033[Kmirasim: warning: careful");
    show_progress(tty, screen, true, shown, sizeof shown);
    ck_assert_str_eq(shown, "mirasim: warning: careful\r\n");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_optional_argument_yields_to_a_required_one);
    tcase_add_test(tests, what_is_missing_is_named);
    tcase_add_test(tests, a_config_is_built_over_its_base);
    tcase_add_test(tests, the_bar_appears_only_on_a_terminal);
}

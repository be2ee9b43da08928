/* SPDX-License-Identifier: GPL-3.0-or-later */
/* report and the example processor, as a user runs them. */

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/units.h"
#include "tests/support/netcdf.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

#define SMALL "instrument.array.arm_antennas = 9;\n"
#define BRIEF SMALL "run = { snapshots = 4; mode = \"dual\"; };\nscene.kind = \"uniform\";\n"

static test_path level0, truth, level1, result;

static void succeed(test_outcome outcome)
{
    assert_status(outcome, 0);
}

/* An ideal instrument, over a coast. The result's name would be markup, a formula and a command. */
static void make_files(void)
{
    if (*level0.text)
        return;
    const test_path config =
        test_write("pass.cfg", SMALL "run.snapshots = 120;\norbit.latitude_deg = -27;\n"
                                     "instrument.errors = \"none\";\nscene.sun = false;\n"
                                     "output.visibilities = true;\n");
    level0 = test_scratch("L0.nc"), truth = test_scratch("truth.nc");
    level1 = test_scratch("L1.nc"), result = test_scratch("<b>&$x_{$ $(y) \xff.nc");
    succeed(test_program("simulate", config.text, "-o", level0.text, "--truth", truth.text, NULL));
    succeed(test_program("process", level0.text, "-o", level1.text, NULL));
    succeed(test_program("score", level1.text, truth.text, "-o", result.text, NULL));
}

/* Up to any NUL; it lasts until the next call. */
static const char *content_of(const char *path)
{
    static char *text;
    static size_t room;
    FILE *file = fopen(path, "r");
    ck_assert_msg(file, "%s is missing", path);
    ck_assert_int_gt(getdelim(&text, &room, '\0', file), 0);
    fclose(file);
    return text;
}

/* The page must come without a warning, be whole, and have each of these parts. */
static void assert_page(const char *path, const char *const *parts)
{
    const test_path page = test_scratch("page.html");
    const test_outcome outcome = test_program("report", path, "-o", page.text, NULL);
    assert_status(outcome, 0);
    ck_assert_str_eq(outcome.err, "");
    const char *html = content_of(page.text);
    ck_assert(strstr(html, "src=\"data:image/png;base64,iVBOR") && strstr(html, "</html>\n"));
    ck_assert(!strstr(html, "http:") && !strstr(html, "https:") && !strstr(html, "<b>"));
    for (; *parts; parts++)
        ck_assert_msg(strstr(html, *parts), "the page of %s lacks \"%s\"", path, *parts);
}

#define assert_page_has(path, ...) assert_page(path, (const char *[]){__VA_ARGS__, NULL})

/* In the folder of scripts that the build folder links to. */
static test_path script(const char *name)
{
    const char *program = getenv("MIRASIM_PROGRAM");
    ck_assert_ptr_nonnull(program);
    test_path path;
    snprintf(path.text, sizeof path.text, "%.*s/scripts/%s", (int)(strrchr(program, '/') - program),
             program, name);
    return path;
}

/* Runs another program in the place of ours. */
static test_outcome run_other(const char *other, const char *const arguments[3])
{
    test_path program;
    snprintf(program.text, sizeof program.text, "%s", getenv("MIRASIM_PROGRAM"));
    setenv("MIRASIM_PROGRAM", other, 1);
    const test_outcome outcome = test_program(arguments[0], arguments[1], arguments[2], NULL);
    setenv("MIRASIM_PROGRAM", program.text, 1);
    return outcome;
}

START_TEST(a_run_s_page_has_every_part_and_escapes_its_name)
{
    make_files();
    char rms[MIRA_NAME_MAX];
    snprintf(rms, sizeof rms, ">%.3f<", test_variable(result.text, "rms").values[0]);
    assert_page_has(result.text, "&lt;b&gt;&amp;$x_{$ $(y)", rms, ">One frame</h2>",
                    ">Bias and noise</h2>", ">On the ground</h2>", ">Swath</h2>",
                    ">Retrievals</h2>", ">Calibration</h2>");
}
END_TEST

/* A plain transform ignores the pattern's fall across the beam, which for so small an array leaves
 * a kelvin or two. A wrong sign, scale or plane would leave tens. */
START_TEST(the_example_processor_s_file_is_scored_compared_and_drawn)
{
    make_files();
    const test_path outside = test_scratch("outside.nc"), scored = test_scratch("scored.nc"),
                    comparison = test_scratch("comparison.nc");
    succeed(run_other(script("example_processor.py").text,
                      (const char *[]){level1.text, "-o", outside.text}));
    succeed(test_program("score", outside.text, truth.text, "-o", scored.text, NULL));
    const test_array rms_k = test_variable(scored.text, "rms");
    for (size_t i = 0; i < rms_k.n; i++)
        assert_at_most(rms_k.values[i], 3.0);

    const test_outcome outcome =
        test_program("compare", result.text, scored.text, "-o", comparison.text, NULL);
    assert_status(outcome, 3);
    assert_contains(outcome.err, "scored without visibilities");
    assert_page_has(comparison.text, "B is worse than A", ">Difference maps</h2>", "&lt;b&gt;");
    assert_page_has(outside.text, "another program");
}
END_TEST

START_TEST(raw_records_and_truths_have_pages_and_figure_files)
{
    make_files();
    assert_page_has(level0.text, ">Correlator</h2>", ">Array and orbit</h2>");
    succeed(test_program("report", truth.text, "-o", test_scratch("truth.html").text, "--figures",
                         test_scratch("").text, "--format", "pdf", NULL));
    ck_assert(!strncmp(content_of(test_scratch("frame.pdf").text), "%PDF", 4));
    ck_assert(!strncmp(content_of(test_scratch("visibilities.pdf").text), "%PDF", 4));
}
END_TEST

START_TEST(studies_and_budgets_have_pages)
{
    static const char *const jobs[][3] = {
        {"sweep",
         BRIEF "sweep = { trials = 2; parameters = "
               "({ key = \"instrument.integration_s\"; values = [0.3, 0.6, 1.2]; }); };",
         ">Curves</h2>"},
        {"sweep",
         BRIEF "sweep = { samples = 2; parameters = ({ key = \"scene.uniform_k\"; "
               "distribution = \"uniform\"; range = [50, 250]; }); };",
         ">Sensitivity indices</h2>"},
        {"budget", BRIEF "instrument.errors = \"noise,switch_leakage\";", ">switch_leakage<"}};
    const test_path path = test_scratch((const char *[]){"grid.nc", "sampled.nc", "budget.nc"}[_i]);
    succeed(
        test_program(jobs[_i][0], test_write("job.cfg", jobs[_i][1]).text, "-o", path.text, NULL));
    assert_page_has(path.text, jobs[_i][2]);
}
END_TEST

/* X is the noisier in odd frames, and Y in even ones. An orbit has 2,500 frames, and a day 36,000.
 */
START_TEST(a_thinned_curve_has_as_many_odd_frames_as_even)
{
    static const char check[] = "import sys; sys.path.insert(0, sys.argv[1])\n"
                                "from reporting.source import thinning\n"
                                "for count in (125, 2500, 36000):\n"
                                "    frames = range(count)[thinning(count, 2000)]\n"
                                "    assert min(count, 600) <= len(frames) <= 2000\n"
                                "    assert sum(i % 2 for i in frames) == len(frames) // 2\n";
    succeed(run_other("/usr/bin/python3", (const char *[]){"-Bc", check, script("").text}));
}
END_TEST

static void assert_refused(const char *from, const char *to, int status, const char *reason)
{
    const test_outcome outcome = test_program("report", from, "-o", to, NULL);
    assert_status(outcome, status);
    assert_contains(outcome.err, reason);
}

START_TEST(a_failure_gives_its_reason_and_spares_the_old_page)
{
    make_files();
    const test_path page = test_write("old.html", "old");
    assert_refused(test_write("text.nc", "text").text, page.text, 2, "text.nc");
    assert_refused(truth.text, test_scratch("nowhere/page.html").text, 2, "folder does not exist");
    assert_refused(truth.text, truth.text, 2, "would be overwritten");

    setenv("MIRASIM_PYTHON", test_scratch("no python").text, 1);
    assert_refused(truth.text, page.text, 1, "install the package python3,");
    const test_path bare = test_write("bare", "#!/bin/sh\nexec /usr/bin/python3 -I -S \"$@\"\n");
    ck_assert_int_eq(chmod(bare.text, 0700), 0);
    setenv("MIRASIM_PYTHON", bare.text, 1);
    assert_refused(truth.text, page.text, 1, "python3-netcdf4 python3-matplotlib");
    unsetenv("MIRASIM_PYTHON");
    ck_assert_str_eq(content_of(page.text), "old");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_run_s_page_has_every_part_and_escapes_its_name);
    tcase_add_test(tests, the_example_processor_s_file_is_scored_compared_and_drawn);
    tcase_add_test(tests, raw_records_and_truths_have_pages_and_figure_files);
    tcase_add_loop_test(tests, studies_and_budgets_have_pages, 0, 3);
    tcase_add_test(tests, a_thinned_curve_has_as_many_odd_frames_as_even);
    tcase_add_test(tests, a_failure_gives_its_reason_and_spares_the_old_page);
}

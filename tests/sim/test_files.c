/* SPDX-License-Identifier: GPL-3.0-or-later */
/* run, simulate, process and score, as a user runs them. */

#include <netcdf.h>
#include <stdio.h>
#include <unistd.h>

#include "core/base/units.h"
#include "tests/support/netcdf.h"
#include "tests/support/program.h"
#include "tests/support/support.h"

enum { FRAMES = 20, PIXELS = 32 * 32 };

static test_path config;
static test_products made;

/* A coast, with calibrations among the frames, and a batch that is not full. */
static void make_files(void)
{
    if (*config.text)
        return;
    config = test_write("pass.cfg", "run = { snapshots = 40; seed = 8675309; };\n"
                                    "orbit.latitude_deg = -27;\n"
                                    "instrument.array.arm_antennas = 9;\n"
                                    "calibration.interval_s = 48;\n"
                                    "output = { images = true; visibilities = true; };\n");
    made = test_three_commands(config.text, "2");
}

static void assert_same_result(const char *a, const char *b)
{
    const char *const names[] = {"bias",
                                 "ripple",
                                 "sensitivity",
                                 "rms",
                                 "error_mean",
                                 "error_std",
                                 "tb",
                                 "tb_reference",
                                 "visibility_re",
                                 "visibility_true_im",
                                 "u",
                                 "in_region",
                                 "baseline_phase_error_mean",
                                 "system_temperature_error_std"};
    for (size_t i = 0; i < MIRA_COUNT(names); i++)
        ck_assert_msg(
            test_largest_difference(test_variable(a, names[i]), test_variable(b, names[i])) <= 1e-3,
            "%s differs", names[i]);
}

START_TEST(three_commands_one_thread_and_two_all_give_what_run_gives)
{
    make_files();
    const test_path result = test_scratch("result.nc");
    const test_outcome outcome =
        test_program("run", config.text, "--threads", _i ? "2" : "1", "-o", result.text, NULL);
    assert_status(outcome, 0);
    ck_assert_uint_eq(test_variable(result.text, "tb").n, FRAMES * 4 * PIXELS);
    assert_same_result(result.text, made.result.text);
}
END_TEST

START_TEST(a_result_s_config_reruns_as_it_stands)
{
    make_files();
    const test_path saved = test_write("saved.cfg", test_attribute(made.result.text, "config")),
                    again = test_scratch("again.nc");
    const test_outcome outcome = test_program("run", saved.text, "-o", again.text, NULL);
    assert_status(outcome, 0);
    assert_same_result(again.text, made.result.text);
}
END_TEST

START_TEST(the_processor_s_files_hold_no_truth)
{
    make_files();
    const char *const secrets[] = {"8675309", "instrument", "latitude_deg", "salinity_psu"};
    for (size_t i = 0; i < MIRA_COUNT(secrets); i++) {
        assert_contains(test_attribute(made.truth.text, "config"), secrets[i]);
        ck_assert_msg(!strstr(test_attribute(made.level0.text, "config"), secrets[i]),
                      "L0 tells %s", secrets[i]);
        ck_assert_msg(!strstr(test_attribute(made.level1.text, "config"), secrets[i]),
                      "L1 tells %s", secrets[i]);
    }
    ck_assert(test_has_variable(made.level0.text, "counts"));
    ck_assert(!test_has_variable(made.level1.text, "visibility_true_re"));
}
END_TEST

/* The summary's definitions, worked out again from the images in the file. */
START_TEST(the_statistics_are_those_of_the_images)
{
    make_files();
    const double *tb = test_variable(made.result.text, "tb").values,
                 *reference = test_variable(made.result.text, "tb_reference").values;
    const double *inside = test_variable(made.result.text, "in_region").values;
    double n = 0, sum = 0, squares = 0, mean_squares = 0, variances = 0;
    for (int pixel = 0; pixel < PIXELS; pixel++) {
        double mean = 0, square = 0;
        for (int frame = 0; frame < FRAMES; frame++) {
            const double error =
                tb[frame * 4 * PIXELS + pixel] - reference[frame * 4 * PIXELS + pixel];
            mean += inside[pixel] * error / FRAMES;
            square += inside[pixel] * error * error / FRAMES;
        }
        n += inside[pixel], sum += mean, squares += square, mean_squares += mean * mean;
        variances += (square - mean * mean) * FRAMES / (FRAMES - 1);
    }
    const double ripple = sqrt(mean_squares / n - pow(sum / n, 2) - variances / n / FRAMES);
    ck_assert_double_eq_tol(*test_variable(made.result.text, "bias").values, sum / n, 1e-6);
    ck_assert_double_eq_tol(*test_variable(made.result.text, "rms").values, sqrt(squares / n),
                            1e-6);
    ck_assert_double_eq_tol(*test_variable(made.result.text, "sensitivity").values,
                            sqrt(variances / n), 1e-6);
    ck_assert_double_eq_tol(*test_variable(made.result.text, "ripple").values, ripple, 1e-6);
}
END_TEST

/* The least that an L1 file can be: x and y of the second frame, on every third pixel, as the
 * reference plus 1 K. `shift` moves the pixels off our grid, too little to change the reference. */
static test_path write_foreign(double shift, double late_s)
{
    enum { N = PIXELS / 3 };
    const double *own[] = {test_variable(made.result.text, "xi").values,
                           test_variable(made.result.text, "eta").values,
                           test_variable(made.result.text, "tb_reference").values + 4 * PIXELS};
    double xi[N], eta[N], tb[2][N];
    for (int i = 0; i < N; i++) {
        xi[i] = own[0][3 * i] + shift, eta[i] = own[1][3 * i];
        tb[0][i] = own[2][3 * i] + 1.0, tb[1][i] = own[2][PIXELS + 3 * i] + 1.0;
    }
    const double minutes =
        (test_variable(made.result.text, "time").values[1] + late_s) / 60.0 - 4018 * 1440.0;
    const char units[] = "minutes since 2011-01-01";

    const test_path path = test_scratch("foreign.nc");
    int nc, dimensions[3], ids[4];
    nc_create(path.text, NC_CLOBBER, &nc);
    nc_def_dim(nc, "frame", 1, &dimensions[0]);
    nc_def_dim(nc, "pol", 2, &dimensions[1]);
    nc_def_dim(nc, "pixel", N, &dimensions[2]);
    nc_def_var(nc, "tb", NC_FLOAT, 3, dimensions, &ids[0]);
    nc_def_var(nc, "xi", NC_DOUBLE, 1, &dimensions[2], &ids[1]);
    nc_def_var(nc, "eta", NC_DOUBLE, 1, &dimensions[2], &ids[2]);
    nc_def_var(nc, "time", NC_DOUBLE, 1, dimensions, &ids[3]);
    nc_put_att_text(nc, ids[3], "units", strlen(units), units);
    nc_enddef(nc);
    const double *const values[] = {*tb, xi, eta, &minutes};
    for (int i = 0; i < 4; i++)
        nc_put_var_double(nc, ids[i], values[i]);
    ck_assert_int_eq(nc_close(nc), NC_NOERR);
    return path;
}

START_TEST(score_needs_only_tb_xi_eta_and_time)
{
    make_files();
    const test_path foreign = write_foreign(_i ? 4e-5 : 0.0, 0.0),
                    result = test_scratch("foreign-result.nc");
    const test_outcome outcome =
        test_program("score", foreign.text, made.truth.text, "-o", result.text, NULL);
    assert_status(outcome, 0);
    assert_contains(outcome.err, "1 of the truth's 20 frames");
    const test_array bias = test_variable(result.text, "bias"),
                     rms = test_variable(result.text, "rms");
    ck_assert_uint_eq(bias.n, 4);
    for (size_t i = 0; i < bias.n; i++) {
        ck_assert_double_eq_tol(bias.values[i], 1.0, 0.01);
        ck_assert_double_eq_tol(rms.values[i], 1.0, 0.01);
    }
}
END_TEST

START_TEST(score_refuses_frames_that_the_truth_does_not_have)
{
    make_files();
    const test_path foreign = write_foreign(0.0, 3600.0), result = test_scratch("never.nc");
    const test_outcome outcome =
        test_program("score", foreign.text, made.truth.text, "-o", result.text, NULL);
    assert_status(outcome, 2);
    assert_contains(outcome.err, "foreign.nc: frame 0 is at 2011-02-01T10:00");
    ck_assert_int_ne(access(result.text, F_OK), 0);
}
END_TEST

START_TEST(another_window_is_scored_through_that_window)
{
    make_files();
    const test_path sharp = test_scratch("sharp.nc"), result = test_scratch("sharp-result.nc");
    test_outcome outcome =
        test_program("process", made.level0.text, "--set", "processor.window=rectangular", "--set",
                     "scene.sun=false", "-o", sharp.text, NULL);
    assert_status(outcome, 0);
    assert_contains(outcome.err, "scene.sun=false has no effect on process");
    outcome = test_program("score", sharp.text, made.truth.text, "-o", result.text, NULL);
    assert_status(outcome, 0);
    ck_assert_str_eq(test_attribute(result.text, "window"), "rectangular");
    ck_assert_double_gt(test_largest_difference(test_variable(result.text, "tb_reference"),
                                                test_variable(made.result.text, "tb_reference")),
                        20.0);
    /* Without apodisation the noise is some 2.5 times as large. */
    const double growth = *test_variable(result.text, "sensitivity").values /
                          *test_variable(made.result.text, "sensitivity").values;
    ck_assert_double_eq_tol(growth, 2.5, 0.5);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, three_commands_one_thread_and_two_all_give_what_run_gives, 0, 2);
    tcase_add_test(tests, a_result_s_config_reruns_as_it_stands);
    tcase_add_test(tests, the_processor_s_files_hold_no_truth);
    tcase_add_test(tests, the_statistics_are_those_of_the_images);
    tcase_add_loop_test(tests, score_needs_only_tb_xi_eta_and_time, 0, 2);
    tcase_add_test(tests, score_refuses_frames_that_the_truth_does_not_have);
    tcase_add_test(tests, another_window_is_scored_through_that_window);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/mirasim.h"

#include <math.h>

#include "tests/support/netcdf.h"
#include "tests/support/support.h"

static void note_progress(void *context, double fraction_done)
{
    *(double *)context = fraction_done;
}

START_TEST(a_program_can_load_set_run_and_read)
{
    const test_path config =
        test_write("small.cfg", "instrument.array.arm_antennas = 5; scene.surface = \"ocean\";");
    const test_path result = test_scratch("result.nc");
    mira_simulation *simulation = mira_simulation_create();
    double done = 0.0, value_k = NAN;
    mira_simulation_listen(simulation, NULL, note_progress, &done);
    ck_assert_int_eq(mira_simulation_load(simulation, config.text), MIRA_OK);
    ck_assert_int_eq(mira_simulation_set(simulation, "run.snapshots", "6"), MIRA_OK);
    ck_assert_int_eq(mira_simulation_set(simulation, "run.mode", "dual"), MIRA_OK);
    ck_assert_int_eq(mira_simulation_run(simulation, result.text), MIRA_OK);
    ck_assert_double_eq(done, 1.0);

    ck_assert_int_eq(mira_simulation_statistic(simulation, "rms", "y", "af", &value_k), MIRA_OK);
    ck_assert_double_eq(value_k, test_variable(result.text, "rms").values[2]);
    ck_assert_int_eq(mira_simulation_statistic(simulation, "rms", "xy_re", "af", &value_k),
                     MIRA_BAD_INPUT);
    assert_contains(mira_simulation_error(simulation), "expected one of x y");
    mira_simulation_destroy(simulation);
}
END_TEST

START_TEST(failures_come_back_as_a_status_and_a_message)
{
    mira_simulation *simulation = mira_simulation_create();
    double value_k;
    ck_assert_int_eq(mira_simulation_statistic(simulation, "rms", "x", "af", &value_k),
                     MIRA_BAD_INPUT);
    ck_assert_int_eq(mira_simulation_set(simulation, "run.snapshot", "6"), MIRA_BAD_INPUT);
    assert_contains(mira_simulation_error(simulation), "run.snapshots");
    ck_assert_int_eq(mira_simulation_load(simulation, test_scratch("absent.cfg").text),
                     MIRA_BAD_INPUT);

    ck_assert_int_eq(mira_simulation_set(simulation, "instrument.network.hot_k", "400"), MIRA_OK);
    ck_assert_str_eq(mira_simulation_error(simulation), "");
    ck_assert_int_eq(mira_simulation_run(simulation, NULL), MIRA_BAD_INPUT);
    assert_contains(mira_simulation_error(simulation), "instrument.network.hot_k");
    mira_simulation_destroy(simulation);
}
END_TEST

START_TEST(a_result_does_not_replace_an_input)
{
    const test_path config = test_write("own.cfg", "scene.ionosphere.index_file = \"solar.dat\";");
    mira_simulation *simulation = mira_simulation_create();
    ck_assert_int_eq(mira_simulation_load(simulation, config.text), MIRA_OK);
    ck_assert_int_eq(mira_simulation_run(simulation, config.text), MIRA_BAD_INPUT);
    assert_contains(mira_simulation_error(simulation), "it is an input (the config)");
    ck_assert_int_eq(mira_simulation_run(simulation, test_write("solar.dat", "").text),
                     MIRA_BAD_INPUT);
    assert_contains(mira_simulation_error(simulation), "it is an input (scene.ionosphere.index");
    mira_simulation_destroy(simulation);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_result_does_not_replace_an_input);
    tcase_add_test(tests, a_program_can_load_set_run_and_read);
    tcase_add_test(tests, failures_come_back_as_a_status_and_a_message);
}

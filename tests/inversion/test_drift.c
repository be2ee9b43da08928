/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Calibration through time, and the errors that it leaves. */

#include "tests/inversion/bed.h"
#include "tests/support/netcdf.h"

/* The error halfway between the first two short calibrations. */
static double midway_error_k(const char *interval, const char *other_key)
{
    mira_error err;
    mira_testbed *bed =
        BED(TEST_SMALL, "run.mode=dual", "run.snapshots=2000", "instrument.errors=thermal",
            "instrument.characterisation=exact", interval, other_key);
    assert_ok(mira_testbed_take_event(bed, 2, NULL, &err), err);
    const double error_k = frame_error_k(bed, mira_timeline_frames_before(bed->timeline, 2) / 2);
    mira_testbed_destroy(bed);
    return error_k;
}

/* For a swing A sin(w t) and an interval T, holding errs by A w T / 2 halfway, and a chord by
 * A (w T)^2 / 8. The receivers' phases of swing differ, and there are only 33: hence 25 %. */
START_TEST(holding_errs_with_the_interval_and_interpolation_with_its_square)
{
    const char *hold = "processor.between_calibrations=hold",
               *chord = "processor.between_calibrations=interpolate";
    const double held_k = midway_error_k("calibration.interval_s=600", hold);
    const double interpolated_k = midway_error_k("calibration.interval_s=600", chord);
    assert_at_most(fabs(held_k / midway_error_k("calibration.interval_s=300", hold) / 2.0 - 1.0),
                   0.25);
    assert_at_most(
        fabs(interpolated_k / midway_error_k("calibration.interval_s=300", chord) / 4.0 - 1.0),
        0.25);
    assert_at_most(fabs(interpolated_k / held_k / (2.0 * M_PI * 600.0 / 6004.0 / 4.0) - 1.0), 0.25);
}
END_TEST

/* A long calibration injects its noise half an hour after it starts, too late to serve the frames
 * before it. They must be as good as if it had not come. */
START_TEST(a_long_calibration_within_a_run_does_not_spoil_the_frames_before_it)
{
    const char *interval = "calibration.interval_s=600";
    assert_at_most(midway_error_k(interval, "calibration.long_interval_s=500"),
                   1.01 * midway_error_k(interval, NULL));
}
END_TEST

/* One frame on either side of it, through the whole processor. The design's 0.02 K is an rms, and
 * this is the worst baseline. */
START_TEST(a_run_goes_on_after_a_long_calibration)
{
#define INTERRUPTED                                                                    \
    "instrument.array.arm_antennas=4", TEST_EXACT, "run.mode=dual", "run.snapshots=4", \
        "calibration.interval_s=10", "calibration.long_interval_s=1"
    mira_testbed *bed = BED(INTERRUPTED);
    ck_assert_int_eq(mira_timeline_event_kind(bed->timeline, 3), MIRA_EVENT_LONG);
    ck_assert_int_eq(mira_timeline_frames_before(bed->timeline, 3), 1);
    mira_testbed_destroy(bed);
    const mira_config config =
        test_config(INTERRUPTED, TEST_OCEAN, "output.visibilities=true", NULL);
    const test_path path = test_scratch("interrupted.nc");
    test_run_to(&config, path.text);
    assert_at_most(test_largest_difference(test_variable(path.text, "visibility_re"),
                                           test_variable(path.text, "visibility_true_re")),
                   0.1);
}
END_TEST

/* A short calibration is six snapshots: warm and hot for the NIRs, and for each of two groups. */
START_TEST(calibration_takes_snapshots_from_science)
{
    mira_testbed *bed = BED(TEST_SMALL, "run.snapshots=200", "calibration.interval_s=60");
    const double start_utc_s = bed->config.run.start_utc_s;
    for (int snapshot = 0; snapshot < 200; snapshot++) {
        const int slot = snapshot + 6 * (snapshot / (50 - 6));
        ck_assert_double_eq_tol(mira_timeline_snapshot_utc_s(bed->timeline, snapshot) - start_utc_s,
                                1.2 * (slot + 0.5), 1e-5);
    }
    ck_assert_int_eq(mira_timeline_events(bed->timeline), 2 + 5);
    mira_testbed_destroy(bed);
}
END_TEST

/* The front ends' phases and losses are off by known amounts, and nothing else is. Then a
 * receiver's phase error is its path's less the mean of all, and its system temperature is off by
 * the loss's. */
START_TEST(the_result_file_holds_the_calibrations_errors)
{
#define FRONT_END \
    TEST_SMALL, BRIEF, "instrument.errors=front_end", "instrument.nir.patch_loss_db=0.5"
    const mira_config config =
        test_config(FRONT_END, POINT, "scene.uniform_k=200", "output.visibilities=true", NULL);
    const test_path path = test_scratch("result.nc");
    test_run_to(&config, path.text);
    mira_testbed *bed = BED(FRONT_END);
    const mira_layout *layout = bed->layout;
    double complex ratio[MIRA_MAX_ANTENNAS]; /* true over assumed voltage gain, of X */
    double mean_deg = 0.0;
    for (int k = 0; k < layout->n_antennas; k++) {
        ratio[k] = mira_port_gain(&bed->hardware->exact->ports[k][MIRA_X]) /
                   mira_port_gain(&bed->known->ports[k][MIRA_X]);
        mean_deg += mira_degrees(carg(ratio[k])) / layout->n_antennas;
    }
    /* The NIRs' own loss errors scale everything. Antenna 0 shows by how much. */
    const double *amplitude = test_variable(path.text, "receiver_amplitude_error_mean").values;
    const double *phase_deg = test_variable(path.text, "receiver_phase_error_mean").values;
    const double *system_k = test_variable(path.text, "system_temperature_error_mean").values;
    for (int k = 0; k < layout->n_antennas; k++) {
        ck_assert_double_eq_tol(phase_deg[k], mira_degrees(carg(ratio[k])) - mean_deg, 1e-3);
        ck_assert_double_eq_tol(amplitude[k] - amplitude[0], cabs(ratio[k]) - cabs(ratio[0]),
                                2e-4); /* second order */
        if (layout->antennas[k].receiver == MIRA_RECEIVER_NIR)
            continue;
        const double gain = mira_abs2(mira_port_gain(&bed->hardware->exact->ports[k][MIRA_X]));
        ck_assert_double_eq_tol(system_k[k], (495.0 / gain - 65.0) * 2.0 * amplitude[k], 0.1);
    }

    /* A baseline's are what its visibility shows, but for the NIRs' Dicke steps. */
    const double *parts[] = {test_variable(path.text, "visibility_re").values,
                             test_variable(path.text, "visibility_im").values,
                             test_variable(path.text, "visibility_true_re").values,
                             test_variable(path.text, "visibility_true_im").values};
    amplitude = test_variable(path.text, "baseline_amplitude_error_mean").values;
    phase_deg = test_variable(path.text, "baseline_phase_error_mean").values;
    for (int b = 0; b < layout->n_baselines; b++) {
        const double complex found_k = CMPLX(parts[0][b], parts[1][b]);
        const double complex true_k = CMPLX(parts[2][b], parts[3][b]);
        assert_complex_near(found_k / true_k,
                            (1.0 + amplitude[b]) * mira_phasor(mira_radians(phase_deg[b])),
                            mira_layout_class(layout, b) == MIRA_BASELINE_MIXED ? 1e-3 : 1e-4);
    }
    mira_testbed_destroy(bed);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, holding_errs_with_the_interval_and_interpolation_with_its_square);
    tcase_add_test(tests, a_long_calibration_within_a_run_does_not_spoil_the_frames_before_it);
    tcase_add_test(tests, a_run_goes_on_after_a_long_calibration);
    tcase_add_test(tests, calibration_takes_snapshots_from_science);
    tcase_add_test(tests, the_result_file_holds_the_calibrations_errors);
}

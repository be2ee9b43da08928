/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tests/orbit/fixture.h"

static mira_local_axes axes_below(const mira_pose *pose)
{
    return mira_geodetic_axes(mira_geodetic_from_ecef(pose->position_ecef_m));
}

static void assert_orthonormal(const mira_pose *pose)
{
    ck_assert_double_le(distance(mira_vec3_cross(pose->eta_axis, pose->xi_axis), pose->boresight),
                        1e-14);
    ck_assert_double_le(distance(mira_vec3_cross(pose->boresight, pose->eta_axis), pose->xi_axis),
                        1e-14);
    ck_assert_double_eq_tol(mira_vec3_norm(pose->eta_axis), 1.0, 1e-14);
}

/* sin 32.47 = 0.537. Yaw steering exists to put the ground track along eta: the flight law does so
 * but for its phase, 3.94 sin 4.68 = 0.32 degrees, where an unsteered array is 4 degrees off. */
START_TEST(nadir_is_behind_boresight_and_the_track_runs_along_eta)
{
    mira_orbit *orbit = launch(default_settings(), 0.0, 6000.0);
    for (int t = 0; t < 6000; t += 50) {
        const mira_pose pose = pose_at(orbit, t);
        assert_orthonormal(&pose);
        const mira_vec3 up = axes_below(&pose).up, zenith = mira_pose_to_antenna(&pose, up);
        ck_assert_double_eq_tol(-zenith.x, 0.0, 1e-14);
        ck_assert_double_eq_tol(-zenith.y, -0.537, 5e-4);
        ck_assert_double_le(angle_deg(pose.xi_axis, mira_vec3_cross(pose.velocity_ecef_m_s, up)),
                            0.35);
    }
    mira_orbit_destroy(orbit);
}
END_TEST

/* Without yaw, the heading at the ascending node is 90 degrees less the inclination. */
START_TEST(tilt_and_yaw_follow_their_keys)
{
    mira_orbit_settings settings = default_settings();
    settings.sun_synchronous.latitude_deg = 0.0;
    settings.attitude = (mira_attitude_law){.yaw_amplitude_deg = 10.0, .yaw_phase_deg = 60.0};
    mira_orbit *orbit = launch(settings, 0.0, 1.0);
    const mira_pose pose = pose_at(orbit, 0.0);
    const mira_local_axes local = axes_below(&pose);
    ck_assert_double_eq_tol(angle_deg(pose.boresight, local.up), 180.0, 1e-9);
    ck_assert_double_eq_tol(angle_deg(pose.eta_axis, local.east), 98.44 + 5.0, 0.01);
    mira_orbit_destroy(orbit);
}
END_TEST

START_TEST(cold_sky_view_has_no_earth_in_front)
{
    mira_orbit *orbit = launch(default_settings(), 0.0, 6000.0);
    for (int t = 0; t < 6000; t += 50) {
        const mira_pose pose = mira_orbit_known_pose(orbit, t, MIRA_ATTITUDE_SKY);
        assert_orthonormal(&pose);
        ck_assert_double_le(distance(pose.boresight, axes_below(&pose).up), 1e-14);
        ck_assert_double_le(angle_deg(pose.eta_axis, pose.velocity_ecef_m_s), 4.1);
        ck_assert(!mira_ray_meets_earth(&pose, (mira_vec3){cos(t), sin(t), 0.0}));
    }
    mira_orbit_destroy(orbit);
}
END_TEST

static mira_orbit *shaken(mira_pointing_settings pointing, uint32_t trial, bool errors)
{
    const mira_orbit_settings settings = {
        .sun_synchronous = {.altitude_km = 700.0, .longitude_deg = NAN}, .pointing = pointing};
    const mira_orbit_run run = {
        .last_utc_s = 1e6, .pointing_errors = errors, .seed = 5, .trial = trial};
    mira_error err;
    mira_orbit *orbit = mira_orbit_create(&settings, &run, NULL, &err);
    assert_ok(orbit, err);
    return orbit;
}

/* The small turn from the known attitude to the true one, about each antenna axis. */
static mira_vec3 error_deg(const mira_orbit *orbit, double utc_s)
{
    const mira_pose known = pose_at(orbit, utc_s);
    const mira_pose truth = mira_orbit_true_pose(orbit, utc_s, MIRA_ATTITUDE_EARTH);
    ck_assert(distance(known.position_ecef_m, truth.position_ecef_m) == 0.0);
    assert_orthonormal(&truth);
    return (mira_vec3){mira_degrees(mira_vec3_dot(truth.boresight, known.eta_axis)),
                       mira_degrees(mira_vec3_dot(truth.xi_axis, known.boresight)),
                       mira_degrees(mira_vec3_dot(truth.eta_axis, known.xi_axis))};
}

/* 3,000 draws give a standard deviation to 1.3 %; four times that is allowed. */
START_TEST(bias_is_drawn_once_for_each_trial)
{
    double power = 0.0;
    for (uint32_t trial = 0; trial < 1000; trial++) {
        mira_orbit *orbit = shaken((mira_pointing_settings){0.05, 0.0, 10.0}, trial, true);
        const mira_vec3 bias_deg = error_deg(orbit, 0.0);
        ck_assert_double_le(distance(bias_deg, error_deg(orbit, 9e5)), 1e-12);
        power += mira_vec3_dot(bias_deg, bias_deg) / 3000.0;
        mira_orbit_destroy(orbit);
    }
    ck_assert_double_eq_tol(sqrt(power) / 0.05, 1.0, 0.052);
}
END_TEST

/* 6,000 independent draws give a covariance to 0.018 of the variance; four times that is allowed.
 */
START_TEST(jitter_has_its_size_and_correlation_time)
{
    mira_orbit *orbit = shaken((mira_pointing_settings){0.0, 0.02, 7.0}, 0, true);
    for (int lag = 0; lag <= 3; lag++) {
        double covariance = 0.0;
        for (int i = -1000; i < 1000; i++)
            covariance +=
                mira_vec3_dot(error_deg(orbit, 99.1 * i), error_deg(orbit, 99.1 * i + 7.0 * lag));
        ck_assert_double_eq_tol(covariance / 6000.0 / (0.02 * 0.02), exp(-0.5 * lag * lag), 0.073);
    }
    ck_assert_double_le(distance(error_deg(orbit, 70.0 - 1e-6), error_deg(orbit, 70.0 + 1e-6)),
                        1e-7);
    mira_orbit_destroy(orbit);
}
END_TEST

START_TEST(known_pose_holds_no_error)
{
    const mira_pointing_settings pointing = default_settings().pointing;
    mira_orbit *on = shaken(pointing, 3, true), *off = shaken(pointing, 3, false);
    const mira_pose perfect = mira_orbit_true_pose(off, 50.0, MIRA_ATTITUDE_EARTH);
    ck_assert(distance(pose_at(on, 50.0).boresight, perfect.boresight) == 0.0);
    ck_assert(distance(pose_at(on, 50.0).xi_axis, perfect.xi_axis) == 0.0);
    ck_assert_double_gt(mira_vec3_norm(error_deg(on, 50.0)), 1e-3);
    mira_orbit_destroy(on);
    mira_orbit_destroy(off);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, nadir_is_behind_boresight_and_the_track_runs_along_eta);
    tcase_add_test(tests, tilt_and_yaw_follow_their_keys);
    tcase_add_test(tests, cold_sky_view_has_no_earth_in_front);
    tcase_add_test(tests, bias_is_drawn_once_for_each_trial);
    tcase_add_test(tests, jitter_has_its_size_and_correlation_time);
    tcase_add_test(tests, known_pose_holds_no_error);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "tests/orbit/fixture.h"

/* 700 km over (0 N, 0 E), looking straight down, with eta to the north. */
static const mira_pose overhead = {
    .position_ecef_m = {MIRA_WGS84_A_M + 700e3, 0.0, 0.0},
    .xi_axis = {0.0, 1.0, 0.0},
    .eta_axis = {0.0, 0.0, 1.0},
    .boresight = {-1.0, 0.0, 0.0},
};

static mira_vec3 towards(double theta_rad, double phi_rad)
{
    return (mira_vec3){sin(theta_rad) * cos(phi_rad), sin(theta_rad) * sin(phi_rad),
                       cos(theta_rad)};
}

/* Closed forms throughout, so the tolerances cover rounding only. */

START_TEST(up_is_the_gradient_of_the_ellipsoid)
{
    const mira_geodetic place = {0.8, -2.1, 0.0};
    const mira_vec3 r = mira_geodetic_to_ecef(place);
    const double squash = pow(MIRA_WGS84_A_M / MIRA_WGS84_B_M, 2.0);
    const mira_local_axes local = mira_geodetic_axes(place);
    ck_assert_double_le(angle_deg(local.up, (mira_vec3){r.x, r.y, r.z * squash}), 1e-12);
    ck_assert_double_le(distance(mira_vec3_cross(local.east, local.north), local.up), 1e-15);
    ck_assert_double_gt(local.north.z, 0.0);

    const mira_geodetic above = mira_geodetic_from_ecef(mira_vec3_mix(1.0, r, 760e3, local.up));
    ck_assert_double_eq_tol(above.lat_rad, 0.8, 1e-10);
    ck_assert_double_eq_tol(above.lon_rad, -2.1, 1e-14);
    ck_assert_double_eq_tol(above.height_m, 760e3, 1e-6);
}
END_TEST

/* Ludwig (1973): ex = cos phi theta_hat - sin phi phi_hat, ey = sin phi theta_hat + cos phi
 * phi_hat, behind the array too. */
START_TEST(polarisation_is_ludwig_3_and_right_handed_with_k)
{
    for (int i = 0; i <= 10 * 8; i++) {
        const int ring = i / 8;
        const double theta = M_PI * ring / 10.0, phi = M_PI / 4.0 * (i % 8);
        const mira_vec3 d = towards(theta, phi);
        const mira_vec3 theta_hat = mira_pose_to_ecef(&overhead, towards(theta + M_PI_2, phi));
        const mira_vec3 phi_hat = mira_pose_to_ecef(&overhead, towards(M_PI_2, phi + M_PI_2));
        mira_vec3 ex, ey;
        mira_pose_polarisation(&overhead, d, &ex, &ey);
        const double c = cos(phi), s = sin(phi);
        ck_assert_double_le(distance(ex, mira_vec3_mix(c, theta_hat, -s, phi_hat)), 1e-14);
        ck_assert_double_le(distance(ey, mira_vec3_mix(s, theta_hat, c, phi_hat)), 1e-14);
        const mira_vec3 k = mira_vec3_scale(-1.0, mira_pose_to_ecef(&overhead, d));
        ck_assert_double_le(distance(mira_vec3_cross(ex, ey), k), 1e-14);
    }
}
END_TEST

/* The equator is a circle, so the sine rule holds along it. */
START_TEST(rays_along_the_equator_obey_the_sine_rule)
{
    const double ratio = overhead.position_ecef_m.x / MIRA_WGS84_A_M, limb_rad = asin(1.0 / ratio);
    mira_ray ray;
    ck_assert(mira_ray_trace(&overhead, towards(0.7, 0.0), &ray));
    ck_assert_double_eq_tol(ray.incidence_rad, asin(ratio * sin(0.7)), 1e-12);
    ck_assert_double_eq_tol(ray.ground.lon_rad, ray.incidence_rad - 0.7, 1e-12);
    ck_assert_double_eq_tol(mira_degrees(ray.azimuth_rad), 270.0, 1e-10);

    ck_assert(mira_ray_meets_earth(&overhead, towards(limb_rad - 1e-9, 0.0)));
    ck_assert(!mira_ray_meets_earth(&overhead, towards(limb_rad + 1e-9, 0.0)));
    ck_assert(!mira_ray_trace(&overhead, towards(M_PI, 0.0), &ray));
    ck_assert_double_gt(mira_ray_to_place(&overhead, (mira_geodetic){0, 1, 0}).incidence_rad,
                        M_PI_2);
}
END_TEST

/* Looking straight down at a sphere, H is phi_hat. The flattening turns it by under 0.1 degrees. */
START_TEST(geometric_angle_follows_the_azimuth_of_an_untilted_array)
{
    for (int phi_deg = 0; phi_deg < 360; phi_deg += 25) {
        const mira_vec3 d = towards(0.6, mira_radians(phi_deg));
        mira_ray ray;
        ck_assert(mira_ray_trace(&overhead, d, &ray));
        ck_assert(ray.geometric_rad >= 0.0 && ray.geometric_rad < M_PI);
        const double miss_deg = remainder(mira_degrees(ray.geometric_rad) - phi_deg - 90.0, 180.0);
        ck_assert_double_le(fabs(miss_deg), 0.1);
        ck_assert_double_le(distance(mira_ray_to_place(&overhead, ray.ground).direction, d), 1e-12);
    }
    const mira_ray nadir = mira_ray_to_place(&overhead, (mira_geodetic){0.0, 0.0, 0.0});
    ck_assert(nadir.incidence_rad == 0.0 && isfinite(nadir.geometric_rad));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, up_is_the_gradient_of_the_ellipsoid);
    tcase_add_test(tests, polarisation_is_ludwig_3_and_right_handed_with_k);
    tcase_add_test(tests, rays_along_the_equator_obey_the_sine_rule);
    tcase_add_test(tests, geometric_angle_follows_the_azimuth_of_an_untilted_array);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/brouwer.h"

#include "core/base/units.h"
#include "orbit/geometry.h"

const mira_gravity mira_wgs84_gravity = {
    .gm_m3_s2 = 3.986004418e14, .radius_m = MIRA_WGS84_A_M, .j2 = 1.082627e-3, .j4 = -1.620e-6};

mira_vec3 mira_gravity_m_s2(const mira_gravity *gravity, mira_vec3 position_m)
{
    const double r2 = mira_vec3_dot(position_m, position_m), z_m = position_m.z;
    const double bulge = 1.5 * gravity->j2 * gravity->radius_m * gravity->radius_m / r2;
    const mira_vec3 pull_m = mira_vec3_mix(1.0 + bulge * (1.0 - 5.0 * z_m * z_m / r2), position_m,
                                           2.0 * bulge, (mira_vec3){0.0, 0.0, z_m});
    return mira_vec3_scale(-gravity->gm_m3_s2 / (r2 * sqrt(r2)), pull_m);
}

static double eccentricity_squared(const mira_elements *mean)
{
    return mean->e_cos * mean->e_cos + mean->e_sin * mean->e_sin;
}

static double mean_motion_rad_s(const mira_gravity *gravity, const mira_elements *mean)
{
    return sqrt(gravity->gm_m3_s2 / mean->semi_major_m) / mean->semi_major_m;
}

mira_drift mira_brouwer_drift(const mira_gravity *gravity, const mira_elements *mean)
{
    const double n = mean_motion_rad_s(gravity, mean);
    const double beta = sqrt(1.0 - eccentricity_squared(mean));
    const double c = cos(mean->inclination_rad), c2 = c * c, c4 = c2 * c2;
    const double ratio = gravity->radius_m / (mean->semi_major_m * beta * beta);
    const double k2 = 0.5 * gravity->j2 * ratio * ratio;
    const double k4 = -0.375 * gravity->j4 * pow(ratio, 4.0);
    return (mira_drift){
        .anomaly = n * (1.0 + 1.5 * k2 * beta * (3.0 * c2 - 1.0) +
                        3.0 / 16.0 * k2 * k2 * beta * (13.0 - 78.0 * c2 + 137.0 * c4)),
        .perigee = n * (1.5 * k2 * (5.0 * c2 - 1.0) +
                        3.0 / 16.0 * k2 * k2 * (7.0 - 114.0 * c2 + 395.0 * c4) +
                        1.25 * k4 * (3.0 - 36.0 * c2 + 49.0 * c4)),
        .node =
            n * c * (-3.0 * k2 + 1.5 * k2 * k2 * (4.0 - 19.0 * c2) + 2.5 * k4 * (3.0 - 7.0 * c2)),
    };
}

/* Position and velocity in the plane of the orbit. */
typedef struct {
    double radius_m, argument_rad, radial_m_s, transverse_m_s;
} polar_state;

/* Kepler's equation, for the eccentric anomaly plus the argument of perigee. */
static double solve_kepler(const mira_elements *mean)
{
    const double target = remainder(mean->argument_rad, 2.0 * M_PI);
    double angle = target, step = 1.0;
    for (int i = 0; i < 30 && fabs(step) > 1e-12; i++) {
        const double c = cos(angle), s = sin(angle);
        step = (target - angle + mean->e_cos * s - mean->e_sin * c) /
               (1.0 - mean->e_cos * c - mean->e_sin * s);
        angle += mira_clamp(step, -1.0, 1.0); /* Newton overshoots in a long ellipse */
    }
    return angle;
}

static polar_state on_ellipse(const mira_gravity *gravity, const mira_elements *mean)
{
    const double angle = solve_kepler(mean), c = cos(angle), s = sin(angle);
    const double e_cos_anomaly = mean->e_cos * c + mean->e_sin * s;
    const double e_sin_anomaly = mean->e_cos * s - mean->e_sin * c;
    const double beta = sqrt(1.0 - eccentricity_squared(mean));
    const double shift = e_sin_anomaly / (1.0 + beta);
    const double radius_m = mean->semi_major_m * (1.0 - e_cos_anomaly);
    const double speed_m_s = sqrt(gravity->gm_m3_s2 * mean->semi_major_m) / radius_m;
    return (polar_state){
        .radius_m = radius_m,
        .argument_rad =
            atan2(s - mean->e_sin - mean->e_cos * shift, c - mean->e_cos + mean->e_sin * shift),
        .radial_m_s = speed_m_s * e_sin_anomaly,
        .transverse_m_s = speed_m_s * beta,
    };
}

static mira_state in_space(polar_state polar, double inclination_rad, double node_rad)
{
    const mira_vec3 node = {cos(node_rad), sin(node_rad), 0.0};
    const double tilt = cos(inclination_rad);
    const mira_vec3 apex = {-node.y * tilt, node.x * tilt, sin(inclination_rad)};
    const double c = cos(polar.argument_rad), s = sin(polar.argument_rad);
    const mira_vec3 out = mira_vec3_mix(c, node, s, apex), ahead = mira_vec3_mix(-s, node, c, apex);
    return (mira_state){mira_vec3_scale(polar.radius_m, out),
                        mira_vec3_mix(polar.radial_m_s, out, polar.transverse_m_s, ahead)};
}

mira_state mira_brouwer_state(const mira_gravity *gravity, const mira_elements *mean)
{
    const polar_state kepler = on_ellipse(gravity, mean);
    const double n = mean_motion_rad_s(gravity, mean);
    const double beta2 = 1.0 - eccentricity_squared(mean), p_m = mean->semi_major_m * beta2;
    const double k2 = 0.5 * gravity->j2 * pow(gravity->radius_m / p_m, 2.0);
    const double c = cos(mean->inclination_rad), s = sin(mean->inclination_rad);
    const double zonal = 1.5 * (3.0 * c * c - 1.0);
    const double cos_2u = cos(2.0 * kepler.argument_rad), sin_2u = sin(2.0 * kepler.argument_rad);
    const polar_state perturbed = {
        .radius_m =
            kepler.radius_m * (1.0 - k2 * sqrt(beta2) * zonal) + 0.5 * k2 * p_m * s * s * cos_2u,
        .argument_rad = kepler.argument_rad - 0.25 * k2 * (7.0 * c * c - 1.0) * sin_2u,
        .radial_m_s = kepler.radial_m_s - k2 * n * p_m * s * s * sin_2u,
        .transverse_m_s = kepler.transverse_m_s + k2 * n * p_m * (s * s * cos_2u + zonal),
    };
    return in_space(perturbed, mean->inclination_rad + 1.5 * k2 * c * s * cos_2u,
                    mean->node_rad + 1.5 * k2 * c * sin_2u);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/attitude.h"

#include "orbit/geometry.h"
#include "orbit/state.h"

static mira_vec3 inertial_velocity_m_s(const mira_pose *pose)
{
    return mira_vec3_add(pose->velocity_ecef_m_s, mira_spin_cross(pose->position_ecef_m));
}

static double argument_of_latitude_rad(const mira_pose *pose)
{
    const mira_vec3 r = pose->position_ecef_m;
    const mira_vec3 normal = mira_vec3_unit(mira_vec3_cross(r, inertial_velocity_m_s(pose)));
    return atan2(r.z, normal.x * r.y - normal.y * r.x);
}

static void aim(double yaw_rad, double tilt_rad, mira_pose *pose)
{
    const mira_vec3 up = mira_geodetic_axes(mira_geodetic_from_ecef(pose->position_ecef_m)).up;
    const mira_vec3 right = mira_vec3_unit(mira_vec3_cross(inertial_velocity_m_s(pose), up));
    pose->xi_axis = mira_vec3_rotate(right, up, -yaw_rad);
    const mira_vec3 forward = mira_vec3_cross(up, pose->xi_axis);
    pose->eta_axis = mira_vec3_mix(cos(tilt_rad), forward, sin(tilt_rad), up);
    pose->boresight = mira_vec3_cross(pose->eta_axis, pose->xi_axis);
}

void mira_attitude_steer(const mira_attitude_law *law, mira_pose *pose)
{
    const double phase_rad = argument_of_latitude_rad(pose) + mira_radians(law->yaw_phase_deg);
    aim(-mira_radians(law->yaw_amplitude_deg) * cos(phase_rad), mira_radians(law->tilt_deg), pose);
}

void mira_attitude_face_sky(mira_pose *pose)
{
    aim(M_PI, M_PI, pose);
}

static mira_vec3 normal3(mira_random stream, uint32_t unit, uint32_t index)
{
    double draws[4];
    mira_random_normal4(stream, unit, index, draws);
    return (mira_vec3){draws[0], draws[1], draws[2]};
}

enum { BIAS_UNIT = 0x7fffffff }; /* far from the upper half of any knot's number */

/* Unit-variance noise: independent draws at whole `time`, under a Gaussian kernel that has fallen
 * to 1e-7 where it is cut. Unlike a recursion, it can be evaluated at any time directly. */
static mira_vec3 smooth_noise(mira_random stream, double time)
{
    const int64_t before = (int64_t)floor(time);
    mira_vec3 sum = {0.0, 0.0, 0.0};
    double power = 0.0;
    for (int64_t knot = before - 3; knot <= before + 4; knot++) {
        const double lag = time - (double)knot, weight = exp(-lag * lag);
        const mira_vec3 draw = normal3(stream, (uint32_t)((uint64_t)knot >> 32), (uint32_t)knot);
        sum = mira_vec3_mix(1.0, sum, weight, draw);
        power += weight * weight;
    }
    return mira_vec3_scale(1.0 / sqrt(power), sum);
}

void mira_attitude_disturb(const mira_pointing_settings *pointing, mira_random stream,
                           mira_pose *pose)
{
    const mira_vec3 jitter = smooth_noise(stream, pose->utc_s / pointing->jitter_time_s);
    const mira_vec3 turn_deg = mira_vec3_mix(pointing->bias_deg, normal3(stream, BIAS_UNIT, 0),
                                             pointing->jitter_deg, jitter);
    const double angle_rad = mira_radians(mira_vec3_norm(turn_deg));
    if (angle_rad == 0.0)
        return;
    const mira_vec3 axis = mira_vec3_unit(mira_pose_to_ecef(pose, turn_deg));
    pose->xi_axis = mira_vec3_rotate(pose->xi_axis, axis, angle_rad);
    pose->eta_axis = mira_vec3_rotate(pose->eta_axis, axis, angle_rad);
    pose->boresight = mira_vec3_rotate(pose->boresight, axis, angle_rad);
}

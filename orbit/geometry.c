/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/geometry.h"

#include <erfa.h>
#include <erfam.h>

mira_vec3 mira_geodetic_to_ecef(mira_geodetic place)
{
    double xyz[3];
    eraGd2gc(ERFA_WGS84, place.lon_rad, place.lat_rad, place.height_m, xyz);
    return (mira_vec3){xyz[0], xyz[1], xyz[2]};
}

mira_geodetic mira_geodetic_from_ecef(mira_vec3 position_ecef_m)
{
    double xyz[3] = {position_ecef_m.x, position_ecef_m.y, position_ecef_m.z};
    mira_geodetic place;
    eraGc2gd(ERFA_WGS84, xyz, &place.lon_rad, &place.lat_rad, &place.height_m);
    return place;
}

mira_local_axes mira_geodetic_axes(mira_geodetic place)
{
    const double sin_lat = sin(place.lat_rad), cos_lat = cos(place.lat_rad);
    const double sin_lon = sin(place.lon_rad), cos_lon = cos(place.lon_rad);
    return (mira_local_axes){
        .east = {-sin_lon, cos_lon, 0.0},
        .north = {-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat},
        .up = {cos_lat * cos_lon, cos_lat * sin_lon, sin_lat},
    };
}

mira_vec3 mira_pose_to_ecef(const mira_pose *pose, mira_vec3 direction)
{
    const mira_vec3 across = mira_vec3_mix(direction.x, pose->xi_axis, direction.y, pose->eta_axis);
    return mira_vec3_mix(1.0, across, direction.z, pose->boresight);
}

mira_vec3 mira_pose_to_antenna(const mira_pose *pose, mira_vec3 direction_ecef)
{
    return (mira_vec3){mira_vec3_dot(direction_ecef, pose->xi_axis),
                       mira_vec3_dot(direction_ecef, pose->eta_axis),
                       mira_vec3_dot(direction_ecef, pose->boresight)};
}

void mira_pose_polarisation(const mira_pose *pose, mira_vec3 direction, mira_vec3 *ex_ecef,
                            mira_vec3 *ey_ecef)
{
    /* The two axes, carried along the great circle from boresight. In terms of the azimuth phi
     * this stays accurate up to the back pole, where the definition has no single limit. */
    const double sin_theta = sqrt(direction.x * direction.x + direction.y * direction.y);
    const double c = sin_theta > 0.0 ? direction.x / sin_theta : 1.0;
    const double s = sin_theta > 0.0 ? direction.y / sin_theta : 0.0;
    const double fall = 1.0 - direction.z;
    *ex_ecef =
        mira_pose_to_ecef(pose, (mira_vec3){1.0 - fall * c * c, -fall * c * s, -direction.x});
    *ey_ecef =
        mira_pose_to_ecef(pose, (mira_vec3){-fall * c * s, 1.0 - fall * s * s, -direction.y});
}

static mira_ray ray_to(const mira_pose *pose, mira_geodetic place, mira_vec3 place_ecef_m)
{
    const mira_vec3 path_m = mira_vec3_sub(pose->position_ecef_m, place_ecef_m);
    mira_ray ray = {.ground = place, .ground_ecef_m = place_ecef_m};
    ray.range_m = mira_vec3_norm(path_m);
    ray.k_ecef = mira_vec3_scale(1.0 / ray.range_m, path_m);
    ray.direction = mira_pose_to_antenna(pose, mira_vec3_scale(-1.0, ray.k_ecef));

    const mira_local_axes local = mira_geodetic_axes(place);
    const double east = mira_vec3_dot(ray.k_ecef, local.east);
    const double north = mira_vec3_dot(ray.k_ecef, local.north);
    ray.incidence_rad = atan2(hypot(east, north), mira_vec3_dot(ray.k_ecef, local.up));
    ray.azimuth_rad = eraAnp(atan2(east, north));

    /* H from the azimuth, not from k x up, which vanishes at nadir. Its sign is immaterial. */
    const mira_vec3 h =
        mira_vec3_mix(cos(ray.azimuth_rad), local.east, -sin(ray.azimuth_rad), local.north);
    mira_vec3 ex, ey;
    mira_pose_polarisation(pose, ray.direction, &ex, &ey);
    ray.geometric_rad = fmod(atan2(mira_vec3_dot(h, ey), mira_vec3_dot(h, ex)) + M_PI, M_PI);
    return ray;
}

mira_ray mira_ray_to_place(const mira_pose *pose, mira_geodetic place)
{
    return ray_to(pose, place, mira_geodetic_to_ecef(place));
}

/* Into the space in which the ellipsoid is the unit sphere. */
static mira_vec3 to_unit_sphere(mira_vec3 v)
{
    return (mira_vec3){v.x / MIRA_WGS84_A_M, v.y / MIRA_WGS84_A_M, v.z / MIRA_WGS84_B_M};
}

static bool range_to_ellipsoid(mira_vec3 from_ecef_m, mira_vec3 towards_ecef, double *range_m)
{
    const mira_vec3 p = to_unit_sphere(from_ecef_m), d = to_unit_sphere(towards_ecef);
    const double approach = -mira_vec3_dot(p, d), outside = mira_vec3_dot(p, p) - 1.0;
    const double discriminant = approach * approach - mira_vec3_dot(d, d) * outside;
    if (!(approach > 0.0 && discriminant >= 0.0))
        return false;
    *range_m = outside / (approach + sqrt(discriminant));
    return true;
}

bool mira_ray_trace(const mira_pose *pose, mira_vec3 direction, mira_ray *ray)
{
    const mira_vec3 towards = mira_pose_to_ecef(pose, direction);
    double range_m;
    if (!range_to_ellipsoid(pose->position_ecef_m, towards, &range_m))
        return false;
    const mira_vec3 ground_m = mira_vec3_mix(1.0, pose->position_ecef_m, range_m, towards);
    mira_geodetic place = mira_geodetic_from_ecef(ground_m);
    place.height_m = 0.0;
    *ray = ray_to(pose, place, ground_m);
    return true;
}

bool mira_ray_meets_earth(const mira_pose *pose, mira_vec3 direction)
{
    double range_m;
    return range_to_ellipsoid(pose->position_ecef_m, mira_pose_to_ecef(pose, direction), &range_m);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_SHELL_H
#define MIRA_SCENE_IONOSPHERE_SHELL_H

/* A surface at a constant height above WGS 84. The ellipsoid with both semi-axes longer by that
 * height stands for it, within a metre. */

#include "orbit/geometry.h"

#define MIRA_SHELL_HEIGHT_M 450e3

/* The map that turns the shell into the unit sphere. */
static inline mira_vec3 mira_shell_shrink(double height_m, mira_vec3 v)
{
    const double a = MIRA_WGS84_A_M + height_m, b = MIRA_WGS84_B_M + height_m;
    return (mira_vec3){v.x / a, v.y / a, v.z / b};
}

/* Its inverse. */
static inline mira_vec3 mira_shell_expand(double height_m, mira_vec3 v)
{
    const double a = MIRA_WGS84_A_M + height_m, b = MIRA_WGS84_B_M + height_m;
    return (mira_vec3){v.x * a, v.y * a, v.z * b};
}

/* The unit vertical at a point of the shell. */
static inline mira_vec3 mira_shell_up(double height_m, mira_vec3 point_ecef_m)
{
    return mira_vec3_unit(mira_shell_shrink(height_m, mira_shell_shrink(height_m, point_ecef_m)));
}

/* The point of the shell with that vertical. */
static inline mira_vec3 mira_shell_point_ecef_m(double height_m, mira_vec3 up)
{
    return mira_shell_expand(height_m, mira_vec3_unit(mira_shell_expand(height_m, up)));
}

/* The latitude and longitude of a vertical. */
static inline mira_geodetic mira_shell_place(mira_vec3 up)
{
    return (mira_geodetic){.lat_rad = atan2(up.z, sqrt(up.x * up.x + up.y * up.y)),
                           .lon_rad = atan2(up.y, up.x)};
}

#endif

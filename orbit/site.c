/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/site.h"

/* Keeps the array outside the ellipsoid, whose limb then lies 0.05 degrees below the horizontal. */
static const double tripod_m = 2.0;

mira_vec3 mira_site_direction(const mira_local_axes *axes, double azimuth_rad, double elevation_rad)
{
    const mira_vec3 level =
        mira_vec3_mix(cos(azimuth_rad), axes->north, sin(azimuth_rad), axes->east);
    return mira_vec3_mix(cos(elevation_rad), level, sin(elevation_rad), axes->up);
}

mira_pose mira_site_pose(const mira_site_settings *site, double utc_s)
{
    const mira_geodetic place = {mira_radians(site->latitude_deg),
                                 mira_radians(site->longitude_deg), tripod_m};
    const mira_local_axes axes = mira_geodetic_axes(place);
    const double azimuth_rad = mira_radians(site->azimuth_deg),
                 elevation_rad = mira_radians(site->elevation_deg);
    return (mira_pose){.utc_s = utc_s,
                       .position_ecef_m = mira_geodetic_to_ecef(place),
                       .xi_axis = mira_site_direction(&axes, azimuth_rad + M_PI_2, 0.0),
                       .eta_axis = mira_site_direction(&axes, azimuth_rad, elevation_rad + M_PI_2),
                       .boresight = mira_site_direction(&axes, azimuth_rad, elevation_rad)};
}

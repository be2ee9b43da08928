/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_ORBIT_SITE_H
#define MIRA_ORBIT_SITE_H

/* A platform that stands on the ground, at sea level. */

#include "orbit/geometry.h"
#include "orbit/settings.h"

/* The xi axis is level, and to the right of the boresight's azimuth; eta rises from the boresight.
 * So at the zenith eta points away from that azimuth. */
mira_pose mira_site_pose(const mira_site_settings *site, double utc_s);

/* The Earth-fixed unit vector at an azimuth, clockwise from north, and an elevation. */
mira_vec3 mira_site_direction(const mira_local_axes *axes, double azimuth_rad,
                              double elevation_rad);

/* Nothing but a site is at rest on the Earth, and within a kilometre of the ellipsoid. */
static inline bool mira_pose_on_ground(const mira_pose *pose)
{
    return mira_vec3_norm(pose->velocity_ecef_m_s) == 0.0 &&
           mira_geodetic_from_ecef(pose->position_ecef_m).height_m < 1e3;
}

#endif

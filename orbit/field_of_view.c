/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "orbit/field_of_view.h"

#include <math.h>
#include <stddef.h>

#include "orbit/geometry.h"

/* A ring of this many points finds an edge to within 0.5 % of its radius. */
enum { RING_POINTS = 32 };

static bool has_bright_alias(const mira_fov *view, const mira_pose *pose, mira_vec2 direction)
{
    mira_vec2 offsets[MIRA_ALIASES];
    mira_lattice_aliases(view->lattice, offsets);
    for (int i = 0; i < MIRA_ALIASES; i++) {
        const double xi = direction.x + offsets[i].x, eta = direction.y + offsets[i].y;
        const double zeta2 = 1.0 - xi * xi - eta * eta;
        if (zeta2 > 0.0 && (!pose || mira_ray_meets_earth(pose, (mira_vec3){xi, eta, sqrt(zeta2)})))
            return true;
    }
    return false;
}

bool mira_fov_alias_free(const mira_fov *view, mira_vec2 direction)
{
    return hypot(direction.x, direction.y) < MIRA_IMAGED_RADIUS &&
           !has_bright_alias(view, NULL, direction);
}

bool mira_fov_extended(const mira_fov *view, mira_vec2 direction, double border)
{
    if (hypot(direction.x, direction.y) >= MIRA_IMAGED_RADIUS ||
        mira_lattice_period_margin(view->lattice, direction) < border ||
        has_bright_alias(view, view->pose, direction))
        return false;
    for (int i = 0; border > 0.0 && i < RING_POINTS; i++) {
        const double angle_rad = 2.0 * M_PI * i / RING_POINTS;
        if (has_bright_alias(view, view->pose,
                             (mira_vec2){direction.x + border * cos(angle_rad),
                                         direction.y + border * sin(angle_rad)}))
            return false;
    }
    return true;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_CORE_RECORD_POSE_H
#define MIRA_CORE_RECORD_POSE_H

#include "core/base/vector.h"

/* Where the instrument is and how it points, in Earth-fixed (WGS 84) axes.
 *
 * The direction (xi, eta) is xi * xi_axis + eta * eta_axis + zeta * boresight, with
 * zeta = sqrt(1 - xi^2 - eta^2). In flight eta points forward and xi to the right of the track.
 * boresight = eta_axis x xi_axis, so that (xi_axis, eta_axis, k) is right-handed for a wave that
 * arrives on boresight with propagation direction k. */
typedef struct {
    double utc_s;
    mira_vec3 position_ecef_m;
    mira_vec3 velocity_ecef_m_s; /* relative to the turning Earth */
    mira_vec3 xi_axis, eta_axis, boresight;
} mira_pose;

#endif

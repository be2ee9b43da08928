/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_IONOSPHERE_ANGLES_H
#define MIRA_SCENE_IONOSPHERE_ANGLES_H

/* The two steps of mira_ionosphere_angles, for callers whose rays come a few at a time. */

#include "scene/ionosphere/instant.h"

enum { MIRA_PATCH_NODES = 28 };

/* The shell shrunk to the unit sphere, with the satellite at `distance` along `centre`. */
typedef struct {
    mira_vec3 centre, u_axis, v_axis;
    double distance;
    double radius; /* of the patch; u and v are in this unit */
    int n_nodes;   /* along each axis; the terms kept are those with i + j < n_nodes */
    bool has_cusp;
    float series[MIRA_PATCH_NODES][MIRA_PATCH_NODES],
        cusp_series[MIRA_PATCH_NODES][MIRA_PATCH_NODES];
} mira_shell_patch;

/* The shell as it is seen from one pose. Only angles.c looks inside. */
typedef struct {
    mira_ionosphere_instant now;
    bool has_patch; /* or else each ray is followed singly */
    mira_shell_patch patch;
} mira_shell_view;

/* For every model but "none". The view borrows the ionosphere. */
void mira_shell_view_sample(const mira_ionosphere *ionosphere, const mira_pose *pose,
                            mira_shell_view *view);

void mira_shell_view_angles(const mira_shell_view *view, const mira_look_directions *looks,
                            float *angle_rad);

#endif

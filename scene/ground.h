/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_GROUND_H
#define MIRA_SCENE_GROUND_H

/* The state of the ground at any place and time, from the maps that the settings name. */

#include "scene/settings.h"

typedef struct {
    mira_map *maps[MIRA_MAP_QUANTITIES];
    double tick_s; /* the maps are held still for this long; INFINITY if none changes */
    double first_utc_s;
} mira_ground;

/* With land_only, every map but the land fraction is left unread and takes a typical value.
 * Start from a zeroed ground, and release it whether or not this succeeds. */
bool mira_ground_load(mira_ground *ground, const mira_scene_settings *settings, bool land_only,
                      double first_utc_s, double last_utc_s, const mira_log *log, mira_error *err);
void mira_ground_release(mira_ground *ground);

/* The time at which the maps are read for utc_s: the middle of its tick. */
double mira_ground_map_time(const mira_ground *ground, double utc_s);

/* From one value of each mira_map_quantity. */
mira_surface_state mira_ground_state_of(const double values[MIRA_MAP_QUANTITIES]);

mira_surface_state mira_ground_state(const mira_ground *ground, double utc_s, double lat_rad,
                                     double lon_rad);

#endif

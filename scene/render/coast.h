/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_RENDER_COAST_H
#define MIRA_SCENE_RENDER_COAST_H

/* The land fraction at every scale: a pyramid of globes, each with half the rows of the last
 * (Williams 1983, "Pyramidal parametrics"). */

#include "scene/maps/map.h"
#include "scene/render/rays.h"

typedef struct mira_coast mira_coast;

/* The finest globe has cells of about step_deg. */
mira_coast *mira_coast_create(const mira_map *land_fraction, double utc_s, double step_deg,
                              mira_error *err);
void mira_coast_destroy(mira_coast *coast);

/* The share of land in each footprint, continuous in the footprint's place and size. */
void mira_coast_shares(const mira_coast *coast, const mira_landings *landings,
                       float *restrict land);

#endif

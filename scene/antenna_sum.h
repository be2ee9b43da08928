/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_ANTENNA_SUM_H
#define MIRA_SCENE_ANTENNA_SUM_H

/* Antenna temperatures alone, by a coarse sum of a scene over the patterns. It needs no kernels and
 * no transforms, and is what makes years of power measurements cheap. */

#include "core/aperture/patterns.h"
#include "scene/scene.h"

typedef struct mira_antenna_sum mira_antenna_sum;

/* Borrows the layout and the patterns. Serves scenes with up to max_sources compact sources. */
mira_antenna_sum *mira_antenna_sum_create(const mira_layout *layout, const mira_patterns *patterns,
                                          size_t max_sources, mira_error *err);
void mira_antenna_sum_destroy(mira_antenna_sum *sum);

/* mira_scene_prepare, but moving the maps on only every 30 days, since that is slow. */
bool mira_antenna_sum_prepare(mira_scene *scene, double utc_s, mira_error *err);

/* Fills antenna_k[antenna][pol], and unless it is NULL compact_k with the part of it that is due to
 * the Sun, the Moon and other compact sources. May be called from an OpenMP loop. */
void mira_antenna_sum_see(const mira_antenna_sum *sum, const mira_scene *scene,
                          const mira_pose *pose, double (*antenna_k)[MIRA_POLS],
                          double (*compact_k)[MIRA_POLS]);

#endif

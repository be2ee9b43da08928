/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_CORRECTIONS_GLINT_SHAPE_H
#define MIRA_INVERSION_CORRECTIONS_GLINT_SHAPE_H

/* How the Sun's glint on the auxiliary sea would look in an image, aliases included. */

#include "core/aperture/image.h"
#include "scene/scene.h"

/* The brightness of the disc for which shapes are drawn: a unit, of the order of a quiet Sun. */
#define MIRA_GLINT_SUN_K 1e5

/* Glint has no circular polarisation, so the last plane is left out. */
enum { MIRA_GLINT_PLANES = MIRA_TXY_IM, MIRA_GLINT_CO_POLAR = MIRA_TXY_RE };

typedef struct {
    float complex *components[MIRA_GLINT_PLANES]; /* [point], before apodisation */
    float *glint_k[MIRA_GLINT_PLANES];            /* [pixel] */
    float *scene_k[MIRA_GLINT_CO_POLAR];          /* [pixel]: all but the glint */
    bool *open_sea; /* [pixel]: clear of land, ice, the horizon and the Earth's aliases */
} mira_glint_shape;

/* From the caller's pool, which is to be checked before use. */
mira_glint_shape mira_glint_shape_take(mira_pool *pool, const mira_image *image);

typedef struct mira_glint_painter mira_glint_painter;

/* Makes a scene of its own, which takes a while. Borrows the image and window[point]. */
mira_glint_painter *mira_glint_painter_create(const mira_scene_settings *auxiliary,
                                              const mira_scene_run *run, const mira_image *image,
                                              const float *window, mira_error *err);
void mira_glint_painter_destroy(mira_glint_painter *painter);

/* Draws shapes[i] from poses[i]. Runs its own parallel loop. */
bool mira_glint_paint(mira_glint_painter *painter, const mira_pose *poses, int count,
                      const mira_glint_shape *shapes, mira_error *err);

#endif

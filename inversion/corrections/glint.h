/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INVERSION_CORRECTIONS_GLINT_H
#define MIRA_INVERSION_CORRECTIONS_GLINT_H

/* The Sun's diffuse glint on a rough sea. Its shape comes from the auxiliary scene, and its
 * strength from the data alone. It is broad, so it is taken from images, not from visibilities. */

#include "core/aperture/image.h"
#include "inversion/frame.h"
#include "scene/scene.h"

/* All borrowed. */
typedef struct {
    bool remove; /* or only flag */
    const mira_scene_settings *auxiliary;
    const mira_scene *outline; /* of those settings; tells when there can be no glint */
    mira_scene_run run;
    const mira_image *image;
    mira_window window;
    int n_planes;
} mira_glint_inputs;

typedef struct mira_glint mira_glint;

/* Cheap: the rest of the set-up waits until sunlit water comes into view. */
mira_glint *mira_glint_create(const mira_glint_inputs *inputs, mira_error *err);
void mira_glint_destroy(mira_glint *glint);

/* Corrects the components and pixels of up to MIRA_LANES imaged frames, and adds to their flags.
 * direct_sun_k is the brightness of the disc as seen directly in them, or 0 if it was not. */
bool mira_glint_correct(mira_glint *glint, mira_frame *frames, int n_frames, double direct_sun_k,
                        mira_error *err);

#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_INSTRUMENT_ARRAY_H
#define MIRA_INSTRUMENT_ARRAY_H

/* Layouts from a few numbers. */

#include "core/aperture/layout.h"

typedef struct {
    double spacing_wl;
    int arm_antennas;
    int section_channels; /* of an arm section; a noise source feeds two. 0: one central source */
} mira_array_settings;

/* The MIRAS shape: arms A, B and C at 60, 180 and 300 degrees from the xi axis, with antennas at
 * 1, 2, ... spacings. Between each two arms, a NIR at one spacing and a LICEF at three. */
mira_layout *mira_array_create(const mira_array_settings *settings, mira_error *err);

/* Fills in each antenna's noise sources for distributed injection. Each arm is cut, in the order
 * given, into sections of section_channels. Source 0 feeds the first section of every arm, and each
 * later section has a source that also feeds the section before it. */
void mira_array_wire_sources(mira_antenna *antennas, int n_antennas, int section_channels);

#endif

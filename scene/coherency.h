/* SPDX-License-Identifier: GPL-3.0-or-later */
#ifndef MIRA_SCENE_COHERENCY_H
#define MIRA_SCENE_COHERENCY_H

/* The coherency matrix of a ray, and how it turns from one pair of axes to another. */

#include "core/aperture/brightness.h"
#include "core/base/units.h"

/* In axes (H, V) that are right-handed with the direction of propagation. */
typedef struct {
    double hh, vv;
    double complex hv; /* <Eh Ev*> */
} mira_coherency;

/* In the axes (x, y) for which Ex = cos a Eh - sin a Ev and Ey = sin a Eh + cos a Ev. */
static inline mira_coherency mira_coherency_turn(mira_coherency t, double angle_rad)
{
    const double mean = (t.hh + t.vv) / 2.0;
    const double complex linear =
        ((t.hh - t.vv) / 2.0 + I * creal(t.hv)) * mira_phasor(2.0 * angle_rad);
    return (mira_coherency){mean + creal(linear), mean - creal(linear),
                            cimag(linear) + I * cimag(t.hv)};
}

/* The same, as the antenna frame's planes. */
static inline void mira_coherency_to_planes(mira_coherency t, double angle_rad,
                                            double planes[MIRA_PLANES])
{
    const mira_coherency turned = mira_coherency_turn(t, angle_rad);
    planes[MIRA_TXX] = turned.hh;
    planes[MIRA_TYY] = turned.vv;
    planes[MIRA_TXY_RE] = creal(turned.hv);
    planes[MIRA_TXY_IM] = cimag(turned.hv);
}

#endif

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/sky/galaxy_model.h"

#include "core/base/units.h"

/* All sizes and brightnesses are rounded from a least-squares fit to the 1420 MHz survey of Reich
 * (1982), Reich and Reich (1986) and Reich, Testori and Reich (2001). */

/* A Gaussian in Galactic longitude and latitude. */
typedef struct {
    double l_deg, b_deg, sigma_l_deg, sigma_b_deg, peak_k;
} feature;

static const feature features[] = {
    {-1.0, 0.0, 34.5, 1.5, 6.7},    /* the ridge of the inner Galaxy */
    {-1.0, -0.5, 32.0, 5.2, 2.65},  /* the disc around it */
    {-5.0, 5.0, 37.0, 15.0, 0.63},  /* the bulge */
    {109.0, 2.0, 36.0, 8.2, 0.8},   /* the local and Perseus arms */
    {31.0, 26.0, 7.5, 19.0, 0.53},  /* the North Polar Spur */
    {0.0, 0.0, 1.05, 1.0, 12.7},    /* the centre */
    {79.9, 1.6, 4.0, 2.6, 6.4},     /* Cygnus X */
    {-72.7, -0.9, 3.8, 1.2, 4.9},   /* Carina */
    {-95.6, -2.4, 3.1, 2.7, 3.3},   /* Vela */
    {-50.4, 19.2, 1.3, 2.5, 2.4},   /* Centaurus A */
    {-175.4, -5.8, 1.2, 1.2, 2.4},  /* Taurus A */
    {-151.0, -19.1, 1.3, 1.3, 1.6}, /* Orion */
    {-80.4, -32.7, 2.4, 1.9, 0.9},  /* the Large Magellanic Cloud */
};

/* A floor, a thick layer along the whole plane, and a halo about the centre. */
static double diffuse_k(double b_deg, double cos_from_centre)
{
    return 0.67 + 0.5 * exp(-fabs(b_deg) / 18.7) + 0.58 * exp(3.2 * (cos_from_centre - 1.0));
}

double mira_galaxy_model_k(mira_vec3 direction_galactic)
{
    const double l_deg = mira_degrees(atan2(direction_galactic.y, direction_galactic.x));
    const double b_deg = mira_degrees(asin(mira_clamp(direction_galactic.z, -1.0, 1.0)));
    const double reach = 5.0; /* standard deviations, beyond which a feature is under 0.05 mK */
    double brightness_k = diffuse_k(b_deg, direction_galactic.x);
    for (const feature *f = features; f < features + MIRA_COUNT(features); f++) {
        if (fabs(b_deg - f->b_deg) > reach * f->sigma_b_deg)
            continue;
        const double along_deg = fabs(l_deg - f->l_deg);
        const double x = (along_deg > 180.0 ? 360.0 - along_deg : along_deg) / f->sigma_l_deg;
        const double y = (b_deg - f->b_deg) / f->sigma_b_deg;
        if (x < reach)
            brightness_k += f->peak_k * exp(-0.5 * (x * x + y * y));
    }
    return brightness_k;
}

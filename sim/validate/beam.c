/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/validate/beam.h"

/* How many points of the whole star a kept point stands for. */
static double multiplicity(int point)
{
    return point ? 2.0 : 1.0;
}

static double beam_at(const mira_star *star, const float *window, double azimuth_rad, double sine)
{
    const mira_vec2 s = {sine * cos(azimuth_rad), sine * sin(azimuth_rad)};
    double sum = 0.0;
    for (int point = 0; point < star->n_points; point++) {
        const mira_vec2 uv = mira_lattice_position_wl(&star->lattice, star->nodes[point]);
        sum += multiplicity(point) * window[point] * cos(2.0 * M_PI * (uv.x * s.x + uv.y * s.y));
    }
    return sum;
}

double mira_beam_width_rad(const mira_star *star, const float *window, double azimuth_rad)
{
    /* A hundred steps to the finest fringe make linear interpolation good to 1e-4. */
    const double step = 0.01 / star->radius_wl, half = 0.5 * beam_at(star, window, 0.0, 0.0);
    double inner = 2.0 * half;
    for (int i = 1; i * step < 1.0; i++) {
        const double outer = beam_at(star, window, azimuth_rad, i * step);
        if (outer <= half)
            return 2.0 * asin(step * (i - (half - outer) / (inner - outer)));
        inner = outer;
    }
    return NAN;
}

double mira_beam_noise_factor(const mira_star *star, const float *window)
{
    double sum = 0.0;
    for (int point = 0; point < star->n_points; point++)
        sum += multiplicity(point) * window[point] * window[point];
    return sqrt(sum / (2 * star->n_points - 1));
}

double mira_beam_averaged_noise_factor(const mira_layout *layout, const mira_star *star,
                                       const float *window)
{
    double sum = 0.0;
    for (int point = 0; point < star->n_points; point++) {
        int redundancy = 0;
        for (int entry = 0; entry < layout->n_entries; entry++)
            redundancy += star->point_of[entry] == point;
        sum += multiplicity(point) * window[point] * window[point] / redundancy;
    }
    return sqrt(sum / (2 * star->n_points - 1));
}

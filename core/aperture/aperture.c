/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/aperture/aperture.h"

#include "core/base/simd.h"

/* The visibility of a uniform disc, 2 J1(x) / x, given x^2. */
MIRA_INLINE double disc_response(double x2)
{
    if (x2 > 2.0)
        return 2.0 * j1(sqrt(x2)) / sqrt(x2);
    /* The Sun on MIRAS stays here, where the series is good to 1e-8 and much quicker. */
    const double tail = -1.0 / 9216 + x2 * (1.0 / 737280 - x2 * (1.0 / 88473600));
    return 1.0 + x2 * (-1.0 / 8 + x2 * (1.0 / 192 + x2 * tail));
}

/* Each antenna's pattern F with its geometric phase, and F T with the envelope. */
static void illuminate(const mira_aperture *aperture, const mira_source *source,
                       const mira_vec2 *place_wl, mira_jones *pattern, mira_jones *received)
{
    const mira_layout *layout = aperture->layout;
    const double envelope = mira_patterns_envelope(aperture->patterns, source->zeta);
    const double txx = envelope * source->flux_k_sr[MIRA_TXX];
    const double tyy = envelope * source->flux_k_sr[MIRA_TYY];
    const double complex txy =
        envelope * (source->flux_k_sr[MIRA_TXY_RE] + I * source->flux_k_sr[MIRA_TXY_IM]);

    mira_patterns_sample(aperture->patterns, (mira_vec3){source->xi, source->eta, source->zeta},
                         pattern);
    for (int k = 0; k < layout->n_antennas; k++) {
        const mira_vec2 at = place_wl[k];
        const double complex lead =
            mira_phasor(2.0 * M_PI * (at.x * source->xi + at.y * source->eta));
        for (int port = 0; port < MIRA_POLS; port++) {
            const double complex x = pattern[k].at[port][MIRA_X] *= lead;
            const double complex y = pattern[k].at[port][MIRA_Y] *= lead;
            received[k].at[port][MIRA_X] = x * txx + y * conj(txy);
            received[k].at[port][MIRA_Y] = x * txy + y * tyy;
        }
    }
}

MIRA_VECTORISED
void mira_aperture_add_source(const mira_aperture *aperture, const mira_source *source,
                              const bool *wanted, double complex *visibility_k)
{
    const mira_layout *layout = aperture->layout;
    mira_jones pattern[MIRA_MAX_ANTENNAS], received[MIRA_MAX_ANTENNAS];
    mira_vec2 place_wl[MIRA_MAX_ANTENNAS];
    for (int k = 0; k < layout->n_antennas; k++)
        place_wl[k] = mira_lattice_position_wl(&layout->lattice, layout->antennas[k].node);
    illuminate(aperture, source, place_wl, pattern, received);
    const double disc_scale = pow(2.0 * M_PI * source->radius_rad, 2);

    for (int entry = 0; entry < layout->n_entries; entry++) {
        const mira_pair antennas = layout->entries[entry];
        const mira_vec2 uv = {place_wl[antennas.j].x - place_wl[antennas.k].x,
                              place_wl[antennas.j].y - place_wl[antennas.k].y};
        const double path_wl = uv.x * source->xi + uv.y * source->eta;
        const double disc =
            disc_response(disc_scale * (uv.x * uv.x + uv.y * uv.y - path_wl * path_wl));
        int washed_pair = MIRA_NONE; /* switched receivers measure every product with one pair */
        double complex washing = disc;
#pragma GCC unroll 4
        for (mira_product product = 0; product < MIRA_PRODUCTS; product++) {
            const size_t at = (size_t)product * layout->n_entries + entry;
            if (wanted && !wanted[at])
                continue;
            if (entry < layout->n_baselines) {
                const int pair = mira_layout_pair_of(layout, entry, product);
                if (pair != washed_pair)
                    washing = disc * mira_washing_at(aperture->washing, pair, path_wl);
                washed_pair = pair;
            }
            const double complex *a = received[antennas.k].at[mira_product_first(product)];
            const double complex *b = pattern[antennas.j].at[mira_product_second(product)];
            visibility_k[at] +=
                washing * (a[MIRA_X] * conj(b[MIRA_X]) + a[MIRA_Y] * conj(b[MIRA_Y]));
        }
    }
}

void mira_aperture_add_field(const mira_aperture *aperture, const mira_grid *grid,
                             const mira_field *field, const bool *wanted,
                             double complex *visibility_k)
{
    for (size_t i = 0; i < grid->n; i++) {
        const mira_vec3 s = mira_grid_direction(grid, i);
        mira_source pixel = {.xi = s.x, .eta = s.y, .zeta = s.z};
        for (int plane = 0; plane < MIRA_PLANES; plane++)
            pixel.flux_k_sr[plane] = field->tb_k[plane][i] * grid->pixel_area / pixel.zeta;
        mira_aperture_add_source(aperture, &pixel, wanted, visibility_k);
    }
}

void mira_aperture_add_receivers(const mira_layout *layout, const double *receiver_k, double sign,
                                 const double complex *flat, double complex *visibility_k)
{
    for (int entry = 0; entry < layout->n_entries; entry++) {
        const mira_pair antennas = layout->entries[entry];
        visibility_k[entry] +=
            sign * (receiver_k[antennas.k] + receiver_k[antennas.j]) / 2.0 * flat[entry];
    }
}

mira_cache_mark mira_aperture_mark(const mira_aperture *aperture)
{
    const mira_layout *layout = aperture->layout;
    mira_cache_key key = mira_cache_key_for(aperture->cache, "aperture");
    mira_patterns_add_to_key(aperture->patterns, &key);
    MIRA_KEY_ADD(&key, layout->lattice);
    mira_cache_key_add(&key, layout->antennas, layout->n_antennas * sizeof *layout->antennas);
    mira_washing_add_to_key(aperture->washing, layout->n_pairs, &key);
    const mira_cache_mark mark = mira_cache_mark_of(&key);
    mira_cache_key_release(&key);
    return mark;
}

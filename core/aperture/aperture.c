/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/aperture/aperture.h"

#include "core/base/simd.h"

enum { ROOM = MIRA_MAX_CHANNELS + MIRA_WASHING_PADDING };

/* A source as each antenna has it. */
typedef struct {
    mira_jones pattern[MIRA_MAX_ANTENNAS]; /* F, with its geometric phase */
    double x_wl[MIRA_MAX_ANTENNAS], y_wl[MIRA_MAX_ANTENNAS];
    double lead_wl[ROOM]; /* [channel]: x xi + y eta */
} illumination;

static void illuminate(const mira_aperture *aperture, const mira_source *source, illumination *lit)
{
    const mira_layout *layout = aperture->layout;
    mira_patterns_sample(aperture->patterns, (mira_vec3){source->xi, source->eta, source->zeta},
                         lit->pattern);
    for (int k = 0; k < layout->n_antennas; k++) {
        const mira_vec2 at = mira_lattice_position_wl(&layout->lattice, layout->antennas[k].node);
        const double lead_wl = at.x * source->xi + at.y * source->eta;
        const double complex lead = mira_phasor(2.0 * M_PI * lead_wl);
        lit->x_wl[k] = at.x;
        lit->y_wl[k] = at.y;
        for (int port = 0; port < MIRA_POLS; port++) {
            lit->lead_wl[layout->channel_of[k][port]] = lead_wl;
            lit->pattern[k].at[port][MIRA_X] *= lead;
            lit->pattern[k].at[port][MIRA_Y] *= lead;
        }
    }
    for (int i = 0; i < MIRA_WASHING_PADDING; i++)
        lit->lead_wl[layout->n_channels + i] = 0.0;
}

/* The visibility of a uniform disc, 2 J1(x) / x, between antenna k and each j from k on. The Sun on
 * MIRAS keeps x^2 under 2, where the series is good to 1e-8 and much quicker. */
MIRA_INLINE void find_discs(const illumination *lit, const mira_source *source, int k, int n,
                            double *disc)
{
    const double scale = pow(2.0 * M_PI * source->radius_rad, 2);
    double squares[MIRA_MAX_ANTENNAS];
    for (int j = k; j < n; j++) {
        const double u = lit->x_wl[j] - lit->x_wl[k], v = lit->y_wl[j] - lit->y_wl[k];
        const double path_wl = u * source->xi + v * source->eta;
        const double x2 = squares[j] = scale * (u * u + v * v - path_wl * path_wl);
        const double tail = -1.0 / 9216 + x2 * (1.0 / 737280 - x2 * (1.0 / 88473600));
        disc[j] = 1.0 + x2 * (-1.0 / 8 + x2 * (1.0 / 192 + x2 * tail));
    }
    for (int j = k; j < n; j++)
        if (squares[j] > 2.0)
            disc[j] = 2.0 * j1(sqrt(squares[j])) / sqrt(squares[j]);
}

/* A port's row of F T, with the envelope; and its product with another port's row of F. */
typedef struct {
    double complex x, y;
} received;

MIRA_INLINE received receive(const double complex pattern[MIRA_POLS], const double *flux_k_sr,
                             double envelope)
{
    const double complex txy = CMPLX(flux_k_sr[MIRA_TXY_RE], flux_k_sr[MIRA_TXY_IM]);
    const double complex x = envelope * pattern[MIRA_X], y = envelope * pattern[MIRA_Y];
    return (received){x * flux_k_sr[MIRA_TXX] + y * conj(txy), x * txy + y * flux_k_sr[MIRA_TYY]};
}

MIRA_INLINE double complex correlate(received a, const double complex pattern[MIRA_POLS])
{
    return a.x * conj(pattern[MIRA_X]) + a.y * conj(pattern[MIRA_Y]);
}

MIRA_VECTORISED
void mira_aperture_add_source(const mira_aperture *aperture, const mira_source *source,
                              const bool *wanted, double complex *visibility_k)
{
    const mira_layout *layout = aperture->layout;
    const int n = layout->n_antennas;
    const double envelope = mira_patterns_envelope(aperture->patterns, source->zeta);
    illumination lit;
    illuminate(aperture, source, &lit);
    double disc[MIRA_MAX_ANTENNAS], washing_re[ROOM], washing_im[ROOM];
    for (int k = 0; k < n; k++) {
        find_discs(&lit, source, k, n, disc);
        for (mira_pol first = 0; first < MIRA_POLS; first++) {
            const int channel = layout->channel_of[k][first];
            if (first == MIRA_X || channel != layout->channel_of[k][MIRA_X])
                mira_washing_from(aperture->washing, channel, lit.lead_wl, washing_re, washing_im);
            const received a = receive(lit.pattern[k].at[first], source->flux_k_sr, envelope);
            for (mira_pol second = 0; second < MIRA_POLS; second++) {
                const size_t start = (size_t)mira_product_of(first, second) * layout->n_entries;
                const size_t own = start + mira_layout_entry(layout, k, k);
                if (!wanted || wanted[own])
                    visibility_k[own] += correlate(a, lit.pattern[k].at[second]);
                size_t at = start + mira_pair_index(n, k, k + 1);
                for (int j = k + 1; j < n; j++, at++) {
                    if (wanted && !wanted[at])
                        continue;
                    const int other = layout->channel_of[j][second];
                    visibility_k[at] += disc[j] * CMPLX(washing_re[other], washing_im[other]) *
                                        correlate(a, lit.pattern[j].at[second]);
                }
            }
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
    mira_washing_add_to_key(aperture->washing, &key);
    const mira_cache_mark mark = mira_cache_mark_of(&key);
    mira_cache_key_release(&key);
    return mark;
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "instrument/parts.h"

/* Drawn patterns have structure out to the nearest neighbour's distance. */
static const double reach_spacings = 1.0;

void mira_parts_perturb_patterns(mira_patterns *patterns, bool cross_polar, double size,
                                 mira_draws draws)
{
    const int n_modes = patterns->n_modes;
    for (int k = 0; k < patterns->n_antennas; k++)
        for (int mode = 0; mode < n_modes; mode++)
            for (int port = 0; port < MIRA_POLS; port++)
                patterns->coefficients[k * n_modes + mode]
                    .at[port][cross_polar ? MIRA_Y - port : port] +=
                    size / sqrt(n_modes) * mira_draw_complex(draws, k, mode * MIRA_POLS + port);
}

void mira_parts_displace(mira_patterns *patterns, double size_mm, mira_draws draws)
{
    for (int k = 0; k < patterns->n_antennas; k++) {
        const mira_vec3 step = {mira_draw_normal(draws, k, 0), mira_draw_normal(draws, k, 1),
                                mira_draw_normal(draws, k, 2)};
        patterns->displacement_wl[k] = mira_vec3_mix(1.0, patterns->displacement_wl[k],
                                                     1e-3 * size_mm / MIRA_WAVELENGTH_M, step);
    }
}

/* A switch on one polarisation passes a little of the other, which no receiver can tell from
 * cross-polar response. So the patterns are those seen through the switch. */
static void add_switch_leakage(const mira_characterisation *exact)
{
    const mira_layout *layout = exact->layout;
    const int n_modes = exact->patterns->n_modes;
    for (int k = 0; k < layout->n_antennas; k++) {
        if (layout->antennas[k].receiver != MIRA_RECEIVER_SWITCHED)
            continue;
        const double complex isolation = exact->channels[layout->channel_of[k][MIRA_X]].isolation;
        for (int mode = 0; mode < n_modes; mode++) {
            mira_jones *jones = &exact->patterns->coefficients[k * n_modes + mode];
            const mira_jones alone = *jones;
            for (int port = 0; port < MIRA_POLS; port++)
                for (int field = 0; field < MIRA_POLS; field++)
                    jones->at[port][field] += isolation * alone.at[MIRA_Y - port][field];
        }
    }
}

bool mira_parts_draw_patterns(mira_hardware *hardware, mira_error *err)
{
    const mira_antenna_settings *s = &hardware->settings.antenna;
    const mira_errors *errors = &hardware->errors;
    mira_patterns *patterns =
        mira_patterns_create_on(hardware->exact->layout, reach_spacings, s->exponent, err);
    hardware->exact->patterns = patterns;
    if (!patterns)
        return false;

    mira_parts_perturb_patterns(patterns, false, s->ripple,
                                mira_errors_draws(errors, MIRA_ERROR_PATTERN, "modes"));
    mira_parts_perturb_patterns(patterns, true, mira_amplitude_from_db(s->cross_polar_db),
                                mira_errors_draws(errors, MIRA_ERROR_CROSS_POLAR, "modes"));
    mira_parts_displace(patterns, s->position_mm,
                        mira_errors_draws(errors, MIRA_ERROR_POSITION, "offset"));

    /* Back lobes come from diffraction at the structure, so differ much from antenna to antenna:
     * half of their power is taken as common, and half as random. */
    const mira_draws back = mira_errors_draws(errors, MIRA_ERROR_BACK_LOBES, "voltage");
    for (int k = 0; k < patterns->n_antennas; k++)
        patterns->back_lobe[k] = mira_amplitude_from_db(s->back_lobe_db) * M_SQRT1_2 *
                                 (back.on + mira_draw_complex(back, k, 0));

    add_switch_leakage(hardware->exact);
    mira_patterns_normalise(patterns);
    return true;
}

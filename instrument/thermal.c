/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "instrument/thermal.h"

/* Neighbours warm and cool together, so half of the swing's variance is an arm's own. */
static double orbital_swing(const mira_hardware *hardware, mira_draws draws, int antenna,
                            double complex turn)
{
    const int arm = hardware->exact->layout->antennas[antenna].arm;
    return creal(turn * (mira_draw_phasor(draws, arm, 1) + mira_draw_phasor(draws, antenna, 2))) *
           M_SQRT1_2;
}

void mira_thermal_state(const mira_hardware *hardware, int antenna, double utc_s,
                        double temperature_k[MIRA_THERMOMETERS])
{
    const mira_thermal_settings *s = &hardware->settings.thermal;
    const mira_draws draws =
        mira_errors_draws(&hardware->errors, MIRA_ERROR_THERMAL, "temperature");
    const double complex turn = mira_phasor(2.0 * M_PI * fmod(utc_s / hardware->orbit_s, 1.0));
    const double season = sin(2.0 * M_PI * mira_hardware_age_years(hardware, utc_s));
    const double receiver_k = hardware->settings.physical_k + draws.on * s->season_k * season +
                              s->spread_k * mira_draw_normal(draws, antenna, 0) +
                              s->swing_k * orbital_swing(hardware, draws, antenna, turn);
    for (int i = 0; i < MIRA_THERMOMETERS; i++)
        temperature_k[i] = receiver_k;
    if (hardware->exact->layout->antennas[antenna].receiver != MIRA_RECEIVER_NIR)
        return;

    /* A NIR's patch is outside the thermal control; the rest of its front end is inside. */
    temperature_k[MIRA_STAGE_PATCH] +=
        draws.on * (s->patch_offset_k + s->patch_swing_k * creal(turn));
    for (int stage = MIRA_STAGE_COMBINER; stage < MIRA_STAGES; stage++)
        temperature_k[stage] += s->spread_k * mira_draw_normal(draws, antenna, 2 + stage);
}

void mira_thermal_expose(const mira_hardware *hardware, int antenna, const mira_slot *slot,
                         double temperature_k[MIRA_THERMOMETERS])
{
    const mira_thermal_settings *s = &hardware->settings.thermal;
    if (mira_errors_have(&hardware->errors, MIRA_ERROR_THERMAL) &&
        hardware->exact->layout->antennas[antenna].receiver == MIRA_RECEIVER_NIR)
        temperature_k[MIRA_STAGE_PATCH] +=
            s->patch_sun_k * slot->sunlight + s->patch_sky_k * slot->command.sky_view;
}

mira_heater mira_thermal_heater(const mira_hardware *hardware, int antenna, double utc_s)
{
    mira_heater heater =
        hardware->channels[hardware->exact->layout->channel_of[antenna][MIRA_X]].heater;
    if (heater.period_s > 0.0) {
        const double cycles = (heater.since_on_s + utc_s) / heater.period_s;
        heater.since_on_s = (cycles - floor(cycles)) * heater.period_s;
    }
    return heater;
}

void mira_thermal_misread(const mira_hardware *hardware, int antenna,
                          double temperature_k[MIRA_THERMOMETERS])
{
    if (hardware->settings.characterisation == MIRA_CHARACTERISATION_EXACT)
        return;
    const mira_draws draws =
        mira_errors_draws(&hardware->errors, MIRA_ERROR_THERMAL, "measurement");
    /* A LICEF has one thermometer, whose reading stands for its whole front end. */
    const bool is_nir = hardware->exact->layout->antennas[antenna].receiver == MIRA_RECEIVER_NIR;
    const double first = mira_draw_normal(draws, antenna, 0);
    for (int i = 0; i < MIRA_THERMOMETERS; i++)
        temperature_k[i] += hardware->settings.knowledge.thermometer_k *
                            (is_nir && i > 0 ? mira_draw_normal(draws, antenna, i) : first);
}

double mira_thermal_network_reading_k(const mira_hardware *hardware)
{
    const mira_instrument_settings *s = &hardware->settings;
    if (s->characterisation == MIRA_CHARACTERISATION_EXACT)
        return s->network.physical_k;
    const mira_draws draws =
        mira_errors_draws(&hardware->errors, MIRA_ERROR_THERMAL, "network measurement");
    return s->network.physical_k + s->knowledge.thermometer_k * mira_draw_normal(draws, 0, 0);
}

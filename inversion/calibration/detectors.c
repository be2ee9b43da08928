/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/calibration/detectors.h"

#include <gsl/gsl_statistics_double.h>

#include "inversion/calibration/nir.h"

enum { MAX_CHANNELS = MIRA_POLS * MIRA_MAX_ANTENNAS };

/* Of the median response to the hot level. Healthy detectors differ by tens of per cent. */
static const double dead_response = 0.1;

static double step_v(mira_levels levels, int channel)
{
    return levels.hot->detector_v[channel] - levels.warm->detector_v[channel];
}

/* Hot less warm in a group; NaN if the group does not feed the channel, or was not on. */
static double group_step_v(const mira_event *event, int group, int channel)
{
    const mira_levels levels = mira_event_levels(event, (mira_command){.group = group});
    const bool fed =
        levels.hot && mira_layout_source(event->known->layout, channel, group) != MIRA_NONE;
    return fed ? step_v(levels, channel) : NAN;
}

void mira_detectors_find_failures(const mira_event *event, mira_solution *solution)
{
    const mira_layout *layout = event->known->layout;
    double response_v[MAX_CHANNELS], sorted_v[MAX_CHANNELS];
    for (int c = 0; c < layout->n_channels; c++)
        sorted_v[c] = response_v[c] =
            fmax(0.0, fmax(group_step_v(event, 0, c), group_step_v(event, 1, c)));
    const double median_v = gsl_stats_median(sorted_v, 1, layout->n_channels);
    for (int c = 0; c < layout->n_channels; c++)
        solution->channels[c].dead |= response_v[c] <= dead_response * median_v;

    for (int pair = 0; pair < layout->n_pairs; pair++) {
        bool *dead = &solution->pairs[pair].dead;
        *dead |= solution->channels[layout->pairs[pair].k].dead ||
                 solution->channels[layout->pairs[pair].j].dead;
        for (int i = 0; i < event->n_dwells; i++)
            *dead |= isnan(creal(event->dwells[i].correlation[pair]));
    }
}

/* Thesis (3.36). NaN if the group did not feed the channel at all four points. */
static double four_point_offset_v(const mira_event *event, int group, int channel)
{
    const mira_levels plain = mira_event_levels(event, (mira_command){.group = group});
    const mira_levels reduced =
        mira_event_levels(event, (mira_command){.group = group, .attenuated = 1});
    if (!plain.hot || !reduced.hot ||
        mira_layout_source(event->known->layout, channel, group) == MIRA_NONE)
        return NAN;
    const double v1 = plain.warm->detector_v[channel], v2 = plain.hot->detector_v[channel];
    const double v3 = reduced.warm->detector_v[channel], v4 = reduced.hot->detector_v[channel];
    return (v2 * v3 - v1 * v4) / ((v2 - v4) - (v1 - v3));
}

bool mira_detectors_solve_offsets(const mira_event *event, mira_solution *solution, mira_error *err)
{
    const mira_layout *layout = event->known->layout;
    double sum_v = 0.0;
    int alive = 0;
    for (int c = 0; c < layout->n_channels; c++) {
        mira_channel_solution *found = &solution->channels[c];
        if (found->dead)
            continue;
        const double even_v = four_point_offset_v(event, 0, c),
                     odd_v = four_point_offset_v(event, 1, c);
        found->offset_v = isnan(even_v) ? odd_v : isnan(odd_v) ? even_v : (even_v + odd_v) / 2.0;
        if (!isfinite(found->offset_v))
            return mira_reject(err, "the long calibration has no four-point measurement of %s",
                               layout->channels[c].name);
        sum_v += found->offset_v;
        alive++;
    }
    for (int c = 0; !event->settings->correct_detector_offset && c < layout->n_channels; c++)
        solution->channels[c].offset_v = sum_v / alive;
    return true;
}

/* A source's hot level less its warm one, as the mean of what its reference channels saw. */
typedef struct {
    double sum_k;
    int references;
} source_step;

static void refer(const mira_event *event, source_step *steps, int channel, int group,
                  double at_port_k)
{
    const int source = mira_layout_source(event->known->layout, channel, group);
    if (source == MIRA_NONE || isnan(at_port_k))
        return;
    steps[source].sum_k += at_port_k / mira_abs2(event->known->channels[channel].network[group]);
    steps[source].references++;
}

static bool refer_to_nirs(const mira_event *event, const mira_solution *solution,
                          source_step *steps, mira_error *err)
{
    const mira_layout *layout = event->known->layout;
    for (int group = 0; group < MIRA_SOURCE_GROUPS; group++) {
        const mira_levels levels = mira_event_levels(
            event, (mira_command){.group = group, .nir_mode = MIRA_NIR_REFERENCE});
        for (int c = 0; levels.hot && c < layout->n_channels; c++)
            if (mira_layout_is_nir(layout, c) && !solution->channels[c].dead)
                refer(event, steps, c, group,
                      mira_nir_reference_step_k(event, solution, levels, c));
    }
    for (int source = 0; source < layout->n_sources; source++)
        if (steps[source].references)
            return true;
    return mira_reject(err,
                       "no NIR could measure the warm and hot levels: at its port both must lie "
                       "above its load's temperature, by less than its reference injection");
}

/* One link of the chain: gains from the sources known so far, and from them the next sources.
 * Returns whether any gain was new. */
static bool extend_chain(const mira_event *event, mira_solution *solution, source_step *steps,
                         bool *solved)
{
    const mira_layout *layout = event->known->layout;
    int newly_in_group[MAX_CHANNELS];
    bool extended = false;
    for (int c = 0; c < layout->n_channels; c++) {
        newly_in_group[c] = MIRA_NONE;
        for (int group = 0; group < MIRA_SOURCE_GROUPS && !solved[c]; group++) {
            const int source = mira_layout_source(layout, c, group);
            if (source == MIRA_NONE || !steps[source].references ||
                isnan(group_step_v(event, group, c)))
                continue;
            const double at_port_k = steps[source].sum_k / steps[source].references *
                                     mira_abs2(event->known->channels[c].network[group]);
            solution->channels[c].gain_v_per_k = group_step_v(event, group, c) / at_port_k;
            newly_in_group[c] = group;
            solved[c] = extended = true;
        }
    }
    for (int c = 0; c < layout->n_channels; c++) {
        if (newly_in_group[c] == MIRA_NONE)
            continue;
        const int group = 1 - newly_in_group[c];
        refer(event, steps, c, group,
              group_step_v(event, group, c) / solution->channels[c].gain_v_per_k);
    }
    return extended;
}

bool mira_detectors_solve_gains(const mira_event *event, mira_solution *solution, mira_error *err)
{
    const mira_layout *layout = event->known->layout;
    source_step steps[MIRA_MAX_ANTENNAS] = {0};
    bool solved[MAX_CHANNELS];
    for (int c = 0; c < layout->n_channels; c++)
        solved[c] = solution->channels[c].dead;
    if (!refer_to_nirs(event, solution, steps, err))
        return false;
    while (extend_chain(event, solution, steps, solved))
        ;
    for (int c = 0; c < layout->n_channels; c++)
        if (!solved[c])
            return mira_reject(err,
                               "no chain of working receivers and noise sources links %s to a NIR",
                               layout->channels[c].name);
    return true;
}

bool mira_detectors_solve_receivers(const mira_event *event, double (*sky_k)[MIRA_POLS],
                                    mira_solution *solution, mira_error *err)
{
    const mira_characterisation *known = event->known;
    const mira_dwell *load =
        mira_event_find(event, (mira_command){.input = MIRA_INPUT_LOAD, .sky_view = 1});
    if (!load)
        return mira_reject(err, "the long calibration has no dwell on the loads in its sky view");
    for (int c = 0; c < known->layout->n_channels; c++) {
        const mira_channel *place = &known->layout->channels[c];
        const double load_k = load->thermometer_k[place->antenna][MIRA_THERMOMETER_RECEIVER];
        double antenna_excess_k = 0.0;
        for (int pol = 0; pol < MIRA_POLS; pol++)
            if (place->pol == MIRA_NONE || place->pol == pol)
                antenna_excess_k += mira_abs2(mira_port_gain(&known->ports[place->antenna][pol])) *
                                    (sky_k[place->antenna][pol] - load_k);
        solution->channels[c].receiver_k =
            mira_solution_system_k(solution, c, load->detector_v[c]) - load_k -
            mira_abs2(known->channels[c].isolation) * antenna_excess_k;
    }
    return true;
}

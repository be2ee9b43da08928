/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "instrument/statistical.h"

#include <omp.h>

#include "instrument/count_noise.h"
#include "instrument/signs.h"

enum { BRANCH_I, BRANCH_Q, BRANCHES };

/* In clock periods: a commanded delay, and the age of a digital Q. */
enum { LONGEST_LAG = 3, LAGS = 2 * LONGEST_LAG + 1 };

/* A dead receiver's comparators never rise. */
static const double stuck_threshold = 30.0;

/* A channel's two outputs through one integration. */
typedef struct {
    double complex tap[BRANCHES];
    double per_volt[MIRA_MAX_DICKE_STEPS]; /* 1 / sqrt(system temperature) */
    mira_comparator comparator[MIRA_MAX_DICKE_STEPS][BRANCHES];
    mira_count_skew skew; /* unset when noise is off */
} outputs;

struct mira_statistical {
    mira_pool pool;
    const mira_hardware *hardware;
    mira_cells cells;
    mira_count_noise *noise;          /* NULL when noise is off */
    int age[BRANCHES];                /* clock periods for which each output has been held */
    double complex (*filtered)[LAGS]; /* [pair][lag + LONGEST_LAG], from filtered_at */
    double complex *self_filtered;    /* [channel]: the same with itself, from Q to I */
    outputs *outputs;                 /* [thread][channel] */
};

/* The branches that each of a baseline's cells multiplies. */
static const int cell_branches[MIRA_BASELINE_CELLS][2] = {
    {BRANCH_I, BRANCH_I}, {BRANCH_Q, BRANCH_I}, {BRANCH_Q, BRANCH_Q}, {BRANCH_I, BRANCH_Q}};

/* Fringe washing at a lag, with the IF's phase. */
static double complex filtered_at(const mira_characterisation *exact, mira_pair channels, int lag)
{
    const double delay_s = lag / exact->design.clock_hz;
    return mira_phasor(2.0 * M_PI * exact->design.if_hz * delay_s) *
           mira_filters_correlation(exact->filters, channels, delay_s);
}

static bool fill(mira_statistical *correlator, mira_error *err)
{
    const mira_characterisation *exact = correlator->hardware->exact;
    const mira_layout *layout = exact->layout;
    correlator->cells = mira_cells_of(exact);
    correlator->filtered =
        mira_pool_take(&correlator->pool, layout->n_pairs, sizeof *correlator->filtered);
    correlator->self_filtered =
        mira_pool_take(&correlator->pool, layout->n_channels, sizeof(double complex));
    correlator->outputs = mira_pool_take(
        &correlator->pool, (size_t)omp_get_max_threads() * layout->n_channels, sizeof(outputs));
    if (!mira_pool_check(&correlator->pool, "the correlator", err))
        return false;
    const int q_age = correlator->age[BRANCH_Q] = exact->design.digital;
    const int longest = mira_design_delay(&exact->design) + q_age;
#pragma omp parallel for
    for (int pair = 0; pair < layout->n_pairs; pair++)
        for (int lag = -longest; lag <= longest; lag++)
            correlator->filtered[pair][lag + LONGEST_LAG] =
                filtered_at(exact, layout->pairs[pair], lag);
    for (int c = 0; c < layout->n_channels; c++)
        correlator->self_filtered[c] = filtered_at(exact, (mira_pair){c, c}, -q_age);
    if (!mira_errors_have(&correlator->hardware->errors, MIRA_ERROR_NOISE))
        return true;
    correlator->noise = mira_count_noise_create(exact, correlator->hardware->cache, err);
    return correlator->noise;
}

mira_statistical *mira_statistical_create(const mira_hardware *hardware, mira_error *err)
{
    mira_statistical *correlator = mira_pool_object(sizeof *correlator, "the correlator", err);
    if (!correlator)
        return NULL;
    correlator->hardware = hardware;
    if (fill(correlator, err))
        return correlator;
    mira_statistical_destroy(correlator);
    return NULL;
}

void mira_statistical_destroy(mira_statistical *correlator)
{
    if (!correlator)
        return;
    mira_count_noise_destroy(correlator->noise);
    mira_pool_release(&correlator->pool);
}

/* What every cell of one integration shares. */
typedef struct {
    const mira_statistical *correlator;
    const mira_signals *signals;
    outputs *outputs;
    mira_random baseline_stream, channel_stream;
    uint32_t draw;
    /* Of the run of pairs in hand, by stretch of the Dicke cycle. */
    float normals[MIRA_MAX_DICKE_STEPS][MIRA_BASELINE_CELLS][MIRA_RANDOM_RUN];
    double per_root_samples;
    mira_readout *readout;
} integration;

MIRA_INLINE uint32_t count_of(const integration *in, double mean_product)
{
    const double samples = in->readout->samples;
    return (uint32_t)(mira_clamp(samples * (1.0 + mean_product) / 2.0, 0.0, samples) + 0.5);
}

/* A digital demodulator has one mixer and one comparator, and so no quadrature error. */
static outputs outputs_of(const integration *in, int channel)
{
    const mira_hardware *hardware = in->correlator->hardware;
    const mira_channel_truth *truth = &hardware->channels[channel];
    const mira_channel_signal *signal = &in->signals->channels[channel];
    const bool digital = hardware->exact->design.digital;
    const double quadrature_rad = digital ? 0.0 : signal->quadrature_rad;
    const double complex half_error = mira_phasor(quadrature_rad / 2.0);
    outputs out = {.tap = {half_error, digital ? half_error : -I * conj(half_error)}};
    if (in->correlator->noise)
        out.skew = mira_count_noise_skew(in->correlator->noise, quadrature_rad);
    for (int step = 0; step < signal->n_steps; step++) {
        out.per_volt[step] = truth->dead ? 0.0 : 1.0 / sqrt(signal->steps[step].system_k);
        /* An offset is a fixed voltage, so it matters less as the signal grows. */
        const double scale = sqrt(MIRA_REFERENCE_SYSTEM_K) * out.per_volt[step];
        const double stuck = truth->dead ? stuck_threshold : 0.0;
        out.comparator[step][BRANCH_I] = mira_comparator_at(stuck + scale * truth->threshold_i);
        out.comparator[step][BRANCH_Q] =
            digital ? out.comparator[step][BRANCH_I]
                    : mira_comparator_at(stuck + scale * truth->threshold_q);
    }
    return out;
}

static void count_channel(const integration *in, int channel)
{
    const mira_channel_signal *signal = &in->signals->channels[channel];
    const outputs *out = &in->outputs[channel];
    const double self_rho = creal(out->tap[BRANCH_Q] * conj(out->tap[BRANCH_I]) *
                                  in->correlator->self_filtered[channel]);
    double sign[BRANCHES] = {0}, self = 0.0, start = 0.0;
    for (int step = 0; step < signal->n_steps; step++) {
        const mira_comparator *c = out->comparator[step];
        const double share = signal->steps[step].end - start;
        start = signal->steps[step].end;
        sign[BRANCH_I] += share * c[BRANCH_I].mean;
        sign[BRANCH_Q] += share * c[BRANCH_Q].mean;
        self += share * mira_signs_mean(&c[BRANCH_Q], &c[BRANCH_I], self_rho);
    }
    const mira_count_noise *noise = in->correlator->noise;
    if (noise && !in->correlator->hardware->channels[channel].dead) {
        double normal[4];
        mira_random_normal4(in->channel_stream, channel, in->draw, normal);
        if (in->correlator->age[BRANCH_Q]) /* the same bits */
            normal[1] = normal[0];
        sign[BRANCH_I] += normal[0] * mira_count_noise_sign(noise) * in->per_root_samples;
        sign[BRANCH_Q] += normal[1] * mira_count_noise_sign(noise) * in->per_root_samples;
        self += normal[2] * mira_count_noise_self_iq(noise) * in->per_root_samples;
    }
    const mira_cells *cells = &in->correlator->cells;
    uint32_t *counts = in->readout->counts + channel;
    counts[cells->self_iq] = count_of(in, self);
    counts[cells->i_ones] = count_of(in, sign[BRANCH_I]);
    counts[cells->q_ones] = count_of(in, sign[BRANCH_Q]);
    counts[cells->i_zeros] = in->readout->samples - counts[cells->i_ones];
    counts[cells->q_zeros] = in->readout->samples - counts[cells->q_ones];
}

/* Adds the mean products of a stretch of the Dicke cycle in which neither channel changes. */
MIRA_INLINE void add_stretch(const integration *in, int pair, mira_pair steps, double share,
                             int n_cells, double *products)
{
    const mira_statistical *correlator = in->correlator;
    const mira_layout *layout = correlator->hardware->exact->layout;
    const mira_pair channels = layout->pairs[pair];
    const outputs *k = &in->outputs[channels.k], *j = &in->outputs[channels.j];
    const int delay = in->signals->command->delay;
    const double complex unfiltered =
        k->per_volt[steps.k] * j->per_volt[steps.j] *
        mira_signals_correlation_k(in->signals, channels,
                                   &in->signals->channels[channels.k].steps[steps.k],
                                   &in->signals->channels[channels.j].steps[steps.j]);
    const double complex *filtered = correlator->filtered[pair] + LONGEST_LAG;
    for (int cell = 0; cell < n_cells; cell++) {
        const int of_k = cell_branches[cell][0], of_j = cell_branches[cell][1];
        const double complex rho =
            unfiltered * filtered[delay + correlator->age[of_j] - correlator->age[of_k]];
        products[cell] +=
            share * mira_signs_mean(&k->comparator[steps.k][of_k], &j->comparator[steps.j][of_j],
                                    creal(k->tap[of_k] * conj(j->tap[of_j]) * rho));
    }
    if (!correlator->noise)
        return;
    double normal[MIRA_BASELINE_CELLS], error[MIRA_BASELINE_CELLS];
    const int stretch = steps.k + steps.j;
    if (stretch >= MIRA_MAX_DICKE_STEPS) /* only between two NIRs */
        mira_random_normal4(in->baseline_stream, pair + layout->n_pairs * stretch, in->draw,
                            normal);
    else
        for (int cell = 0; cell < MIRA_BASELINE_CELLS; cell++)
            normal[cell] = in->normals[stretch][cell][pair % MIRA_RANDOM_RUN];
    const double complex between_i = k->tap[BRANCH_I] * conj(j->tap[BRANCH_I]);
    mira_count_noise_baseline(correlator->noise, pair, between_i * unfiltered * filtered[0], delay,
                              normal, error);
    mira_count_noise_apply_skew(k->skew, j->skew, error);
    const double scale = in->per_root_samples * (share == 1.0 ? 1.0 : sqrt(share));
    for (int cell = 0; cell < n_cells; cell++)
        products[cell] += scale * error[cell];
}

MIRA_INLINE void count_pair(const integration *in, int pair, int n_cells)
{
    const mira_cells *cells = &in->correlator->cells;
    const mira_pair channels = in->correlator->hardware->exact->layout->pairs[pair];
    const mira_channel_signal *k = &in->signals->channels[channels.k],
                              *j = &in->signals->channels[channels.j];
    double products[MIRA_BASELINE_CELLS] = {0}, start = 0.0;
    for (mira_pair steps = {0, 0}; steps.k < k->n_steps && steps.j < j->n_steps;) {
        const double end_k = k->steps[steps.k].end, end_j = j->steps[steps.j].end;
        const double end = end_k < end_j ? end_k : end_j;
        if (end > start)
            add_stretch(in, pair, steps, end - start, n_cells, products);
        start = end;
        steps.k += end_k == end;
        steps.j += end_j == end;
    }
    const int first_cell[MIRA_BASELINE_CELLS] = {cells->ii, cells->qi, cells->qq, cells->iq};
    for (int cell = 0; cell < n_cells; cell++)
        in->readout->counts[first_cell[cell] + pair] = count_of(in, products[cell]);
}

/* A constant number of cells lets their loops unroll. */
MIRA_VECTORISED
static void count_pairs(const integration *in, int first, int end)
{
    if (in->correlator->cells.qq == MIRA_NONE)
        for (int pair = first; pair < end; pair++)
            count_pair(in, pair, MIRA_BASELINE_CELLS / 2);
    else
        for (int pair = first; pair < end; pair++)
            count_pair(in, pair, MIRA_BASELINE_CELLS);
}

void mira_statistical_count(const mira_statistical *correlator, const mira_signals *signals,
                            uint32_t draw, mira_readout *readout)
{
    const mira_hardware *hardware = correlator->hardware;
    const mira_layout *layout = hardware->exact->layout;
    integration in = {
        .correlator = correlator,
        .signals = signals,
        .outputs = correlator->outputs + (size_t)omp_get_thread_num() * layout->n_channels,
        .baseline_stream =
            mira_errors_draws(&hardware->errors, MIRA_ERROR_NOISE, "baseline").stream,
        .channel_stream = mira_errors_draws(&hardware->errors, MIRA_ERROR_NOISE, "channel").stream,
        .draw = draw,
        .per_root_samples = 1.0 / sqrt(readout->samples),
        .readout = readout};
    for (int channel = 0; channel < layout->n_channels; channel++) {
        in.outputs[channel] = outputs_of(&in, channel);
        count_channel(&in, channel);
    }
    for (int first = 0; first < layout->n_pairs; first += MIRA_RANDOM_RUN) {
        for (int stretch = 0; correlator->noise && stretch < MIRA_MAX_DICKE_STEPS; stretch++)
            mira_random_normal_run(in.baseline_stream, first + layout->n_pairs * stretch, draw,
                                   in.normals[stretch]);
        count_pairs(&in, first, (int)fmin(first + MIRA_RANDOM_RUN, layout->n_pairs));
    }
}

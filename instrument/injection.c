/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "instrument/injection.h"

#include <cblas.h>
#include <lapacke.h>
#include <string.h>

/* One network with its terminations, by port as in mira_network. */
typedef struct {
    int n_ports;
    double complex *from_source; /* [port]: wave out, for a unit wave from the source */
    double complex *own_noise;   /* [port][port]: per kelvin of the network's temperature */
} response;

struct mira_injection {
    mira_pool pool;
    const mira_hardware *hardware;
    response *responses;                /* [source] */
    int (*port_of)[MIRA_SOURCE_GROUPS]; /* [channel] */
};

static const double complex one = 1.0, minus_one = -1.0, zero = 0.0;

/* Bosma's theorem: a passive network at T emits waves with correlation T (1 - S S^H). */
static void bosma(int n, const double complex *s, double complex *noise)
{
    for (int i = 0; i < n * n; i++)
        noise[i] = i % (n + 1) == 0;
    cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasConjTrans, n, n, n, &minus_one, s, n, s, n, &one,
                noise, n);
}

static bool is_passive(int n, const double complex *noise, double complex *scratch)
{
    const double measurement_slack =
        1e-3; /* a lossless network, once measured, may show this gain */
    memcpy(scratch, noise, (size_t)n * n * sizeof *scratch);
    for (int i = 0; i < n; i++)
        scratch[i * (n + 1)] += measurement_slack;
    return LAPACKE_zpotrf(LAPACK_ROW_MAJOR, 'L', n, scratch, n) == 0;
}

/* With reflections G at the ports, waves c that arise in the network leave as (1 - S G)^-1 c. */
static bool terminate(const mira_hardware *hardware, const mira_network *network, response *r,
                      double complex *bounce, double complex *scratch, lapack_int *pivots)
{
    const int n = r->n_ports;
    for (int to = 0; to < n; to++) {
        for (int from = 0; from < n; from++) {
            const double complex reflection =
                from ? hardware->channels[network->channels[from - 1]].reflection : 0.0;
            bounce[to * n + from] = (to == from) - network->s[to * n + from] * reflection;
        }
    }
    if (LAPACKE_zgetrf(LAPACK_ROW_MAJOR, n, n, bounce, n, pivots) ||
        LAPACKE_zgetri(LAPACK_ROW_MAJOR, n, bounce, n, pivots))
        return false;
    for (int to = 0; to < n; to++)
        for (int from = 0; from < n; from++)
            r->from_source[to] += bounce[to * n + from] * network->s[from * n];
    cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, n, n, n, &one, bounce, n, r->own_noise,
                n, &zero, scratch, n);
    cblas_zgemm(CblasRowMajor, CblasNoTrans, CblasConjTrans, n, n, n, &one, scratch, n, bounce, n,
                &zero, r->own_noise, n);
    return true;
}

static bool solve(mira_injection *injection, int source, mira_error *err)
{
    const mira_network *network = &injection->hardware->networks[source];
    const int n = network->n_channels + 1;
    mira_pool *pool = &injection->pool;
    response *r = &injection->responses[source];
    *r = (response){n, mira_pool_take(pool, n, sizeof(double complex)),
                    mira_pool_take(pool, (size_t)n * n, sizeof(double complex))};
    double complex *bounce = mira_pool_take(pool, (size_t)n * n, sizeof *bounce);
    double complex *scratch = mira_pool_take(pool, (size_t)n * n, sizeof *scratch);
    lapack_int *pivots = mira_pool_take(pool, n, sizeof *pivots);
    if (!mira_pool_check(pool, "the calibration network", err))
        return false;

    const int group = mira_layout_source_group(injection->hardware->exact->layout, source);
    for (int i = 0; i < network->n_channels; i++)
        injection->port_of[network->channels[i]][group] = i + 1;
    bosma(n, network->s, r->own_noise);
    if (is_passive(n, r->own_noise, scratch) &&
        terminate(injection->hardware, network, r, bounce, scratch, pivots))
        return true;
    return mira_reject(err,
                       "the network of noise source %d would give out more power than it takes in; "
                       "raise instrument.network.loss_db, or lower its isolation_db or mismatch_db",
                       source);
}

mira_injection *mira_injection_create(const mira_hardware *hardware, mira_error *err)
{
    const mira_layout *layout = hardware->exact->layout;
    mira_injection *injection = mira_pool_object(sizeof *injection, "the calibration network", err);
    if (!injection)
        return NULL;
    injection->hardware = hardware;
    injection->responses = mira_pool_take(&injection->pool, layout->n_sources, sizeof(response));
    injection->port_of =
        mira_pool_take(&injection->pool, layout->n_channels, sizeof *injection->port_of);
    bool ok = mira_pool_check(&injection->pool, "the calibration network", err);
    for (int source = 0; ok && source < layout->n_sources; source++)
        ok = solve(injection, source, err);
    if (ok)
        return injection;
    mira_injection_destroy(injection);
    return NULL;
}

void mira_injection_destroy(mira_injection *injection)
{
    if (injection)
        mira_pool_release(&injection->pool);
}

double complex mira_injection_excess_k(const mira_injection *injection, const mira_command *command,
                                       mira_pair channels)
{
    const mira_instrument_settings *settings = &injection->hardware->settings;
    const int source =
        mira_layout_shared_source(injection->hardware->exact->layout, channels, command->group);
    if (source == MIRA_NONE)
        return 0.0;
    const response *r = &injection->responses[source];
    const int k = injection->port_of[channels.k][command->group];
    const int j = injection->port_of[channels.j][command->group];
    const double source_k[] = {[MIRA_LEVEL_OFF] = settings->network.physical_k,
                               [MIRA_LEVEL_WARM] = settings->network.warm_k,
                               [MIRA_LEVEL_HOT] = settings->network.hot_k};
    return (source_k[command->level] - settings->physical_k) * r->from_source[k] *
               conj(r->from_source[j]) +
           (settings->network.physical_k - settings->physical_k) * r->own_noise[k * r->n_ports + j];
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Each row's even and odd samples are taken as the two parts of a complex row of half the length,
 * and told apart afterwards by their symmetry. FFTW vectorises complex transforms, and this is
 * nearly three times as fast as its own real one. */

#include "core/aperture/transform.h"

#include <fftw3.h>
#include <omp.h>
#include <string.h>

#include "core/base/simd.h"
#include "core/base/units.h"

/* Between the rows of a transform, lest a column fall on one set of the cache. */
enum { PADDING = 4 };

/* Directions of the grid that are neighbours in the cell too. */
typedef struct {
    int first, count, in_cell;
} run;

/* Of (m, n) and (-m, -n) in the complex transform Z. */
typedef struct {
    int at, opposite_at;
} place;

typedef struct {
    float *cell;                    /* [p][q] */
    float complex *half_way, *done; /* [n][p] and [n][m], for n below side / 2 */
} workspace;

struct mira_transform {
    mira_pool pool;
    int n_runs, n_components;
    run *runs;
    float *weight;         /* [direction] */
    place *places;         /* [component] */
    float complex *shares; /* [component]: X = share Z(m, n) + (1 - share) Z*(-m, -n) */
    fftwf_plan along_q, along_p;
    workspace *workspaces; /* [thread] */
};

static void list_runs(mira_transform *transform, const mira_transform_plan *plan)
{
    run *last = NULL;
    for (int i = 0; i < (int)plan->grid->n; i++) {
        if (plan->weight[i] == 0.0F)
            continue;
        const int at = mira_wrap_node(plan->grid->index[i], plan->side);
        if (!last || i != last->first + last->count || at != last->in_cell + last->count) {
            last = &transform->runs[transform->n_runs++];
            *last = (run){.first = i, .in_cell = at};
        }
        last->count++;
        transform->weight[i] = plan->weight[i];
    }
}

static int place_of(int m, int n, int side)
{
    return mira_wrap(n, side / 2) * (side + PADDING) + mira_wrap(m, side);
}

static void list_components(mira_transform *transform, const mira_transform_plan *plan)
{
    for (int i = 0; i < plan->n_nodes; i++) {
        const mira_node node = plan->nodes[i];
        const double complex odd_lag = mira_phasor(-2.0 * M_PI * node.n / plan->side);
        transform->places[i] =
            (place){place_of(node.m, node.n, plan->side), place_of(-node.m, -node.n, plan->side)};
        transform->shares[i] = (1.0 - I * odd_lag) / 2.0;
    }
}

/* Measured plans would differ from run to run, and the last bits of the results with them. */
static bool plan_passes(mira_transform *transform, int side, mira_error *err)
{
    const workspace *work = transform->workspaces;
    const int half = side / 2, stride = side + PADDING;
    transform->along_q =
        fftwf_plan_many_dft(1, &half, side, (float complex *)work->cell, NULL, 1, half,
                            work->half_way, NULL, stride, 1, FFTW_FORWARD, FFTW_ESTIMATE);
    transform->along_p =
        fftwf_plan_many_dft(1, &side, half, work->half_way, NULL, 1, stride, work->done, NULL, 1,
                            stride, FFTW_FORWARD, FFTW_ESTIMATE);
    return (side % 2 == 0 && transform->along_q && transform->along_p) ||
           mira_fail(err, "cannot plan a transform of side %d", side);
}

static bool fill(mira_transform *transform, const mira_transform_plan *plan, mira_error *err)
{
    mira_pool *pool = &transform->pool;
    const size_t side = plan->side, size = side / 2 * (side + PADDING);
    const int n_workers = omp_get_max_threads();
    transform->n_components = plan->n_nodes;
    transform->runs = mira_pool_take(pool, plan->grid->n, sizeof(run));
    transform->weight = mira_pool_take(pool, plan->grid->n, sizeof(float));
    transform->places = mira_pool_take(pool, plan->n_nodes, sizeof(place));
    transform->shares = mira_pool_take(pool, plan->n_nodes, sizeof(float complex));
    transform->workspaces = mira_pool_take(pool, n_workers, sizeof(workspace));
    for (int worker = 0; transform->workspaces && worker < n_workers; worker++)
        transform->workspaces[worker] =
            (workspace){mira_pool_take(pool, side * side, sizeof(float)),
                        mira_pool_take(pool, size, sizeof(float complex)),
                        mira_pool_take(pool, size, sizeof(float complex))};
    if (!mira_pool_check(pool, "a Fourier transform", err) || !transform->workspaces)
        return false;
    list_runs(transform, plan);
    list_components(transform, plan);
    return plan_passes(transform, plan->side, err);
}

mira_transform *mira_transform_create(const mira_transform_plan *plan, mira_error *err)
{
    mira_transform *transform = mira_pool_object(sizeof *transform, "a Fourier transform", err);
    if (!transform || fill(transform, plan, err))
        return transform;
    mira_transform_destroy(transform);
    return NULL;
}

void mira_transform_destroy(mira_transform *transform)
{
    if (!transform)
        return;
    if (transform->along_q)
        fftwf_destroy_plan(transform->along_q);
    if (transform->along_p)
        fftwf_destroy_plan(transform->along_p);
    mira_pool_release(&transform->pool);
}

MIRA_VECTORISED
static void fill_cell(const mira_transform *transform, const float *tb_k, float *cell)
{
    for (const run *r = transform->runs; r < transform->runs + transform->n_runs; r++) {
        const float *weight = transform->weight + r->first, *from = tb_k + r->first;
        float *to = cell + r->in_cell;
        const int count = r->count;
#pragma omp simd
        for (int i = 0; i < count; i++)
            to[i] = weight[i] * from[i];
    }
}

/* Copying the values into line first lets the arithmetic vectorise without gathers. */
MIRA_VECTORISED
static void pick(const mira_transform *transform, const float complex *done,
                 float complex *restrict components)
{
    enum { STRETCH = 256 };
    for (int first = 0; first < transform->n_components; first += STRETCH) {
        const int left = transform->n_components - first, count = left < STRETCH ? left : STRETCH;
        const place *places = transform->places + first;
        _Alignas(64) float complex here[STRETCH], opposite[STRETCH];
        for (int i = 0; i < count; i++) {
            memcpy(&here[i], &done[places[i].at], sizeof *here);
            memcpy(&opposite[i], &done[places[i].opposite_at], sizeof *opposite);
        }
        const float complex *shares = transform->shares + first;
        for (int i = 0; i < count; i++)
            components[first + i] = conjf(opposite[i]) + shares[i] * (here[i] - conjf(opposite[i]));
    }
}

void mira_transform_apply(const mira_transform *transform, const float *tb_k,
                          float complex *components)
{
    const workspace *work = &transform->workspaces[omp_get_thread_num()];
    fill_cell(transform, tb_k, work->cell);
    fftwf_execute_dft(transform->along_q, (float complex *)work->cell, work->half_way);
    fftwf_execute_dft(transform->along_p, work->half_way, work->done);
    pick(transform, work->done, components);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/aperture/operator.h"

#include <complex.h>
#include <fftw3.h>
#include <omp.h>
#include <stdlib.h>

/* One spatial frequency of one plane, for every lane. */
typedef struct {
    float re[MIRA_LANES], im[MIRA_LANES];
} bundle;

/* A spatial frequency that some kernel reads. */
typedef struct {
    int in_window;
    int in_transform; /* a real transform holds half the plane ... */
    float im_sign;    /* ... and the rest is its conjugate */
} frequency;

/* Directions of the grid that are neighbours in the cell too. */
typedef struct {
    int first, count, in_cell;
} run;

typedef struct {
    float *cell;
    float complex *transform;
} workspace;

struct mira_operator {
    mira_pool pool;
    const mira_kernels *kernels;
    const mira_grid *grid;

    int side; /* of the periodic cell that holds the disc */
    int n_runs;
    run *runs;
    float *weight; /* [direction]: envelope times solid angle */
    float *ones;   /* [direction] */
    fftwf_plan plan;
    workspace *workspaces;
    int n_workers;

    /* The window is the rectangle of the divided lattice that holds every kernel. */
    int width, height;
    int *entry_at; /* [entry]: its place in the window */
    int *tap_step; /* [tap]: from there */
    int n_used;
    frequency *used;

    float complex *loaded[MIRA_PLANES]; /* [lane][used frequency] */
    bundle *window[MIRA_PLANES];
    bool window_is_stale[MIRA_PLANES][MIRA_LANES];
};

static void measure_window(mira_operator *op)
{
    const mira_layout *layout = op->kernels->layout;
    const mira_taps *taps = op->kernels->taps;
    int reach = 0, m_max = 0, n_max = 0;
    for (int tap = 0; tap < taps->n_taps; tap++)
        reach = (int)fmax(reach, fmax(abs(taps->nodes[tap].m), abs(taps->nodes[tap].n)));
    for (int entry = 0; entry < layout->n_entries; entry++) {
        m_max = (int)fmax(m_max, abs(mira_layout_node(layout, entry).m));
        n_max = (int)fmax(n_max, abs(mira_layout_node(layout, entry).n));
    }
    op->height = 2 * (taps->periods * m_max + reach) + 1;
    op->width = 2 * (taps->periods * n_max + reach) + 1;
}

static void list_frequencies(mira_operator *op, bool *is_used)
{
    const mira_layout *layout = op->kernels->layout;
    const mira_taps *taps = op->kernels->taps;
    for (int tap = 0; tap < taps->n_taps; tap++)
        op->tap_step[tap] = taps->nodes[tap].m * op->width + taps->nodes[tap].n;
    for (int entry = 0; entry < layout->n_entries; entry++) {
        const mira_node node = mira_layout_node(layout, entry);
        op->entry_at[entry] = (taps->periods * node.m + op->height / 2) * op->width +
                              taps->periods * node.n + op->width / 2;
        for (int tap = 0; tap < taps->n_taps; tap++)
            is_used[op->entry_at[entry] + op->tap_step[tap]] = true;
    }
    for (int at = 0; at < op->width * op->height; at++) {
        if (!is_used[at])
            continue;
        const int m = at / op->width - op->height / 2, n = at % op->width - op->width / 2;
        const int sign = mira_wrap(n, op->side) <= op->side / 2 ? 1 : -1;
        const int row = mira_wrap(sign * m, op->side), column = mira_wrap(sign * n, op->side);
        op->used[op->n_used++] = (frequency){at, row * (op->side / 2 + 1) + column, (float)sign};
    }
}

static void weigh_directions(mira_operator *op)
{
    const mira_grid *grid = op->grid;
    const mira_patterns envelope = {.exponent = op->kernels->exponent};
    int next = MIRA_NONE;
    for (size_t i = 0; i < grid->n; i++) {
        const int at = mira_wrap_node(grid->index[i], op->side);
        if (at != next)
            op->runs[op->n_runs++] = (run){.first = (int)i, .in_cell = at};
        op->runs[op->n_runs - 1].count++;
        next = at + 1;
        op->weight[i] =
            mira_patterns_envelope(&envelope, grid->zeta[i]) * grid->pixel_area / grid->zeta[i];
        op->ones[i] = 1.0F;
    }
}

static bool fill(mira_operator *op, int n_slots, mira_error *err)
{
    mira_pool *pool = &op->pool;
    op->side = op->kernels->taps->periods * op->grid->per_period;
    measure_window(op);
    const size_t window_size = (size_t)op->width * op->height;
    op->runs = mira_pool_take(pool, op->grid->n, sizeof *op->runs);
    op->weight = mira_pool_take(pool, op->grid->n, sizeof *op->weight);
    op->ones = mira_pool_take(pool, op->grid->n, sizeof *op->ones);
    op->entry_at = mira_pool_take(pool, op->kernels->layout->n_entries, sizeof *op->entry_at);
    op->tap_step = mira_pool_take(pool, op->kernels->taps->n_taps, sizeof *op->tap_step);
    op->used = mira_pool_take(pool, window_size, sizeof *op->used);
    op->n_workers = omp_get_max_threads();
    op->workspaces = mira_pool_take(pool, op->n_workers, sizeof *op->workspaces);
    bool *is_used = mira_pool_take(pool, window_size, sizeof *is_used);
    if (!mira_pool_check(pool, "the visibility operator", err))
        return false;
    weigh_directions(op);
    list_frequencies(op, is_used);

    for (int worker = 0; worker < op->n_workers; worker++)
        op->workspaces[worker] = (workspace){
            mira_pool_take(pool, (size_t)op->side * op->side, sizeof(float)),
            mira_pool_take(pool, (size_t)op->side * (op->side / 2 + 1), sizeof(float complex))};
    for (int slot = 0; slot < n_slots; slot++) {
        op->loaded[slot] =
            mira_pool_take(pool, (size_t)MIRA_LANES * op->n_used, sizeof(float complex));
        op->window[slot] = mira_pool_take(pool, window_size, sizeof(bundle));
    }
    if (!mira_pool_check(pool, "the visibility operator", err))
        return false;
    /* A measured plan would differ from run to run, and the last bits of the results with it. */
    op->plan = fftwf_plan_dft_r2c_2d(op->side, op->side, op->workspaces[0].cell,
                                     op->workspaces[0].transform, FFTW_ESTIMATE);
    return op->plan || mira_fail(err, "FFTW cannot plan a transform of side %d", op->side);
}

mira_operator *mira_operator_create(const mira_kernels *kernels, const mira_grid *grid, int n_slots,
                                    mira_error *err)
{
    mira_operator *op = mira_pool_object(sizeof *op, "the visibility operator", err);
    if (!op)
        return NULL;
    op->kernels = kernels;
    op->grid = grid;
    if (fill(op, n_slots, err))
        return op;
    mira_operator_destroy(op);
    return NULL;
}

void mira_operator_destroy(mira_operator *op)
{
    if (!op)
        return;
    if (op->plan)
        fftwf_destroy_plan(op->plan);
    mira_pool_release(&op->pool);
}

MIRA_VECTORISED
static void fill_cell(const mira_operator *op, const float *tb_k, float *cell)
{
    for (const run *r = op->runs; r < op->runs + op->n_runs; r++) {
#pragma omp simd
        for (int i = 0; i < r->count; i++)
            cell[r->in_cell + i] = op->weight[r->first + i] * tb_k[r->first + i];
    }
}

void mira_operator_load(mira_operator *op, int lane, int slot, const float *tb_k)
{
    const workspace *work = &op->workspaces[omp_get_thread_num()];
    fill_cell(op, tb_k, work->cell);
    fftwf_execute_dft_r2c(op->plan, work->cell, work->transform);

    float complex *loaded = op->loaded[slot] + (size_t)lane * op->n_used;
    for (int i = 0; i < op->n_used; i++) {
        const float complex value = work->transform[op->used[i].in_transform];
        loaded[i] = CMPLXF(crealf(value), op->used[i].im_sign * cimagf(value));
    }
    op->window_is_stale[slot][lane] = true;
}

mira_cache_piece mira_operator_spectra(mira_operator *op, int slot, int n_lanes)
{
    for (int lane = 0; lane < n_lanes; lane++)
        op->window_is_stale[slot][lane] = true;
    return (mira_cache_piece){op->loaded[slot],
                              (size_t)n_lanes * op->n_used * sizeof(float complex)};
}

void mira_operator_add_to_key(const mira_operator *op, mira_cache_key *key)
{
    MIRA_KEY_ADD(key, op->kernels->exponent);
    MIRA_KEY_ADD(key, op->grid->lattice);
    MIRA_KEY_ADD(key, op->grid->per_period);
    MIRA_KEY_ADD(key, op->side);
    MIRA_KEY_ADD(key, op->n_used);
    mira_cache_key_add(key, op->used, op->n_used * sizeof *op->used);
}

/* Lanes are loaded into arrays of their own and interleaved here, since threads that wrote
 * neighbouring lanes of one bundle would fight over its cache line. */
static void refresh_window(mira_operator *op, int slot)
{
    bool stale = false;
    for (int lane = 0; lane < MIRA_LANES; lane++) {
        stale |= op->window_is_stale[slot][lane];
        op->window_is_stale[slot][lane] = false;
    }
    if (!stale)
        return;
#pragma omp parallel for
    for (int i = 0; i < op->n_used; i++) {
        bundle *to = &op->window[slot][op->used[i].in_window];
        for (int lane = 0; lane < MIRA_LANES; lane++) {
            const float complex value = op->loaded[slot][(size_t)lane * op->n_used + i];
            to->re[lane] = crealf(value);
            to->im[lane] = cimagf(value);
        }
    }
}

/* The products with a kernel's real and imaginary parts are summed apart, so that each multiply-add
 * need not wait for the one before. */
typedef struct {
    bundle by_re, by_im;
} partial_sum;

MIRA_INLINE void add_tap(partial_sum *sum, float complex coefficient, const bundle *value)
{
#pragma omp simd
    for (int lane = 0; lane < MIRA_LANES; lane++) {
        sum->by_re.re[lane] += crealf(coefficient) * value->re[lane];
        sum->by_re.im[lane] += crealf(coefficient) * value->im[lane];
        sum->by_im.re[lane] += cimagf(coefficient) * value->re[lane];
        sum->by_im.im[lane] += cimagf(coefficient) * value->im[lane];
    }
}

/* Taps come in opposite pairs. Taking a pair at a time also keeps GCC from unrolling and jamming a
 * single lane loop, which leaves it scalar and twenty times slower. */
MIRA_VECTORISED
static void add_dot_product(int n_taps, const float complex *kernel, const int *tap_step,
                            const bundle *centre, bundle *sum)
{
    partial_sum a = {0}, b = {0};
    add_tap(&a, kernel[0], centre);
    for (int tap = 1; tap < n_taps; tap += 2) {
        __builtin_prefetch(&kernel[tap + n_taps]); /* the next entry's, which is still in memory */
        add_tap(&a, kernel[tap], centre + tap_step[tap]);
        add_tap(&b, kernel[tap + 1], centre - tap_step[tap]);
    }
#pragma omp simd
    for (int lane = 0; lane < MIRA_LANES; lane++) {
        sum->re[lane] += a.by_re.re[lane] + b.by_re.re[lane] - a.by_im.im[lane] - b.by_im.im[lane];
        sum->im[lane] += a.by_re.im[lane] + b.by_re.im[lane] + a.by_im.re[lane] + b.by_im.re[lane];
    }
}

/* What XY or YX gets from a plane of Txy through both antennas' cross-polar patterns: the part b of
 * mira_kernels_turn. */
MIRA_VECTORISED
static void add_doubly_crossed(const mira_operator *op, mira_product product, mira_plane plane,
                               int entry, const bundle *centre, bundle *sum)
{
    const int n_taps = op->kernels->taps->n_taps;
    const size_t first = (size_t)entry * n_taps;
    const float complex *of_re = op->kernels->coefficients[product][MIRA_TXY_RE] + first;
    const float complex *of_im = op->kernels->coefficients[product][MIRA_TXY_IM] + first;
    const float complex turn = mira_kernels_turn(product);
    const float complex share = plane == MIRA_TXY_RE ? 0.5F : -0.5F * turn;
    float complex kernel[n_taps];
    for (int tap = 0; tap < n_taps; tap++)
        kernel[tap] = share * (of_re[tap] + turn * of_im[tap]);
    add_dot_product(n_taps, kernel, op->tap_step, centre, sum);
}

static void apply_entry(const mira_operator *op, mira_feed feed, const bool *wanted, int entry,
                        bundle sums[MIRA_PRODUCTS])
{
    const int n_entries = op->kernels->layout->n_entries, n_taps = op->kernels->taps->n_taps;
    for (mira_plane plane = 0; plane < MIRA_PLANES; plane++) {
        if (feed.slot[plane] == MIRA_NONE)
            continue;
        const bundle *centre = op->window[feed.slot[plane]] + op->entry_at[entry];
        for (mira_product product = 0; product < MIRA_PRODUCTS; product++) {
            const float complex *kernels = op->kernels->coefficients[product][plane];
            if (!kernels || (wanted && !wanted[product * n_entries + entry]))
                continue;
            if (!feed.cross_polar_only || !mira_kernels_co_polar(product, plane))
                add_dot_product(n_taps, kernels + (size_t)entry * n_taps, op->tap_step, centre,
                                &sums[product]);
            else if (product >= MIRA_XY)
                add_doubly_crossed(op, product, plane, entry, centre, &sums[product]);
        }
    }
}

void mira_operator_apply(mira_operator *op, mira_feed feed, const bool *wanted, int n_lanes,
                         double complex *visibility_k)
{
    const size_t n_entries = op->kernels->layout->n_entries;
    for (mira_plane plane = 0; plane < MIRA_PLANES; plane++)
        if (feed.slot[plane] != MIRA_NONE)
            refresh_window(op, feed.slot[plane]);

#pragma omp parallel for schedule(dynamic, 64)
    for (size_t entry = 0; entry < n_entries; entry++) {
        bundle sums[MIRA_PRODUCTS] = {0};
        apply_entry(op, feed, wanted, (int)entry, sums);
        for (int lane = 0; lane < n_lanes; lane++)
            for (int product = 0; product < MIRA_PRODUCTS; product++)
                visibility_k[(lane * MIRA_PRODUCTS + product) * n_entries + entry] =
                    CMPLX(sums[product].re[lane], sums[product].im[lane]);
    }
}

void mira_operator_flat(mira_operator *op, double complex *visibility_k)
{
    mira_operator_load(op, 0, 0, op->ones);
    mira_operator_apply(op, mira_feed_unpolarised(0), NULL, 1, visibility_k);
}

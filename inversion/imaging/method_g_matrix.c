/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The G matrix from Fourier components to samples. With redundant baselines averaged it is square,
 * so its pseudo-inverse is its inverse: factor it once, and apply the factors to each batch. */

#include "inversion/imaging/method.h"

#include <cblas.h>
#include <fftw3.h>
#include <lapacke.h>
#include <omp.h>

#include "core/base/simd.h"

/* Relative error with which a known image must come back through the single-precision factors. */
static const double tolerance = 1e-3;

/* A real image makes a real system, in the real and imaginary parts of the half star; a complex one
 * stays complex. Either way there is one equation and one unknown for each measured row. */
typedef struct {
    mira_pool pool;
    const mira_system *system;
    bool is_real;
    int n;         /* equations */
    int *rows;     /* [equation]; if real, a mirror row stands for its point's imaginary part */
    float *matrix; /* [equation][unknown], real or complex; then its LU factors */
    lapack_int *pivots;
    float *packed; /* [MIRA_LANES][equation], real or complex */
} solver;

static int floats_per_value(const solver *s)
{
    return s->is_real ? 1 : 2;
}

/* transform is the FFT of the row's response, whose value at u_row - u_column is G. */
static void store_equation(const solver *s, int equation, const mira_node *nodes,
                           const float complex *transform)
{
    const mira_star *star = s->system->image->star;
    const int side = s->system->image->per_period, row = s->rows[equation];
    const bool imaginary_part = s->is_real && row >= star->n_points;
    const mira_node u = nodes[imaginary_part ? mira_system_mirror(star, row) : row];
    float *out = s->matrix + (size_t)equation * s->n * floats_per_value(s);
    for (int unknown = 0; unknown < s->n; unknown++) {
        const int column = s->rows[unknown];
        const mira_node c = nodes[column];
        const float complex g =
            transform[mira_wrap(u.m - c.m, side) * side + mira_wrap(u.n - c.n, side)];
        if (!s->is_real) {
            ((float complex *)out)[unknown] = g;
            continue;
        }
        const float complex mirror =
            transform[mira_wrap(u.m + c.m, side) * side + mira_wrap(u.n + c.n, side)];
        const float complex sum = column == 0               ? g
                                  : column < star->n_points ? g + mirror
                                                            : I * (mirror - g);
        out[unknown] = imaginary_part ? cimagf(sum) : crealf(sum);
    }
}

static bool build_matrix(solver *s, mira_error *err)
{
    const mira_image *image = s->system->image;
    const size_t n_pixels = image->n_pixels;
    const int n_workers = omp_get_max_threads();
    mira_pool pool = {0};
    float complex *transforms = mira_pool_take(&pool, n_workers * n_pixels, sizeof *transforms);
    float *scratch = mira_pool_take(&pool, n_workers * n_pixels, 3 * sizeof *scratch);
    mira_node *nodes = mira_pool_take(&pool, s->system->n_rows, sizeof *nodes);
    if (!mira_pool_check(&pool, "the G matrix", err)) {
        mira_pool_release(&pool);
        return false;
    }
    for (int row = 0; row < s->system->n_rows; row++)
        nodes[row] = mira_system_node(s->system, row);
    fftwf_plan plan = fftwf_plan_dft_2d(image->per_period, image->per_period, transforms,
                                        transforms, FFTW_FORWARD, FFTW_ESTIMATE);

    /* The measured rows of a real system come in mirror pairs, which share one response. */
    const int n_responses = s->is_real ? (s->n + 1) / 2 : s->n;
#pragma omp parallel for schedule(dynamic, 8)
    for (int equation = 0; equation < n_responses; equation++) {
        float complex *transform = transforms + omp_get_thread_num() * n_pixels;
        mira_system_response(s->system, s->rows[equation], transform,
                             scratch + 3 * n_pixels * omp_get_thread_num());
        fftwf_execute_dft(plan, transform, transform);
        store_equation(s, equation, nodes, transform);
        if (s->is_real && s->rows[equation] != 0)
            store_equation(s, equation + s->n / 2, nodes, transform);
    }
    fftwf_destroy_plan(plan);
    mira_pool_release(&pool);
    return true;
}

/* LAPACK reads the matrix by columns, and so factors its transpose. */
static void apply_factors(const solver *s, int n_sets)
{
    if (s->is_real)
        LAPACKE_sgetrs_work(LAPACK_COL_MAJOR, 'T', s->n, n_sets, s->matrix, s->n, s->pivots,
                            s->packed, s->n);
    else
        LAPACKE_cgetrs_work(LAPACK_COL_MAJOR, 'T', s->n, n_sets, (float complex *)s->matrix, s->n,
                            s->pivots, (float complex *)s->packed, s->n);
}

static bool factor_and_check(solver *s, mira_error *err)
{
    const int size = s->n * floats_per_value(s);
    const float complex one = 1.0F, zero = 0.0F;
    float *image = s->packed + size;
    for (int i = 0; i < size; i++)
        image[i] = cosf((float)i * (float)i); /* anything rough */
    lapack_int status;
    if (s->is_real) {
        cblas_sgemv(CblasRowMajor, CblasNoTrans, s->n, s->n, 1.0F, s->matrix, s->n, image, 1, 0.0F,
                    s->packed, 1);
        status = LAPACKE_sgetrf_work(LAPACK_COL_MAJOR, s->n, s->n, s->matrix, s->n, s->pivots);
    } else {
        cblas_cgemv(CblasRowMajor, CblasNoTrans, s->n, s->n, &one, s->matrix, s->n, image, 1, &zero,
                    s->packed, 1);
        status = LAPACKE_cgetrf_work(LAPACK_COL_MAJOR, s->n, s->n, (float complex *)s->matrix, s->n,
                                     s->pivots);
    }
    apply_factors(s, 1);
    cblas_saxpy(size, -1.0F, image, 1, s->packed, 1);
    const double error = cblas_snrm2(size, s->packed, 1) / cblas_snrm2(size, image, 1);
    if (status == 0 && error <= tolerance)
        return true;
    return mira_reject(
        err,
        "the G matrix is too near singular (a test image comes back %.1e wrong): the "
        "antenna patterns are too narrow or too uneven for this spacing",
        error);
}

static void destroy(void *self)
{
    if (self)
        mira_pool_release(&((solver *)self)->pool);
}

static void *create(const mira_system *system, mira_error *err)
{
    solver *s = mira_pool_object(sizeof *s, "the G matrix", err);
    if (!s)
        return NULL;
    s->system = system;
    s->is_real = system->block != MIRA_BLOCK_XY;
    s->n = system->n_rows - system->n_gaps;
    const size_t value_size = floats_per_value(s) * sizeof(float);
    s->rows = mira_pool_take(&s->pool, s->n, sizeof *s->rows);
    s->pivots = mira_pool_take(&s->pool, s->n, sizeof *s->pivots);
    s->matrix = mira_pool_take(&s->pool, (size_t)s->n * s->n, value_size);
    s->packed = mira_pool_take(&s->pool, (size_t)s->n * MIRA_LANES, value_size);
    const bool have_memory = mira_pool_check(&s->pool, "the G matrix", err);
    for (int row = 0, equation = 0; have_memory && row < system->n_rows; row++)
        if (mira_system_measures(system, row))
            s->rows[equation++] = row;
    if (have_memory && build_matrix(s, err) && factor_and_check(s, err))
        return s;
    destroy(s);
    return NULL;
}

static void pack(const solver *s, const float complex *samples, float *packed)
{
    const int n_points = s->system->image->star->n_points;
    for (int equation = 0; equation < s->n; equation++) {
        const float complex sample = samples[s->rows[equation]];
        if (s->is_real) /* a mirror row holds the conjugate */
            packed[equation] = s->rows[equation] < n_points ? crealf(sample) : -cimagf(sample);
        else
            ((float complex *)packed)[equation] = sample;
    }
}

static void unpack(const solver *s, const float *packed, float complex *components)
{
    const int n_points = s->system->image->star->n_points;
    for (int unknown = 0; unknown < s->n; unknown++) {
        const int row = s->rows[unknown];
        if (!s->is_real)
            components[row] = ((const float complex *)packed)[unknown];
        else if (row == 0)
            components[row] = packed[unknown];
        else if (row < n_points)
            components[row] = CMPLXF(packed[unknown], packed[unknown + s->n / 2]);
        else
            components[row] = CMPLXF(packed[unknown - s->n / 2], -packed[unknown]);
    }
}

static void solve(void *self, int n, float complex *samples)
{
    const solver *s = self;
    const size_t n_rows = s->system->n_rows, size = (size_t)s->n * floats_per_value(s);
    for (int set = 0; set < n; set++)
        pack(s, samples + set * n_rows, s->packed + set * size);
    apply_factors(s, n);
    for (int set = 0; set < n; set++)
        unpack(s, s->packed + set * size, samples + set * n_rows);
}

const mira_method mira_method_g_matrix = {create, destroy, solve};

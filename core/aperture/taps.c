/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "core/aperture/taps.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

/* Relative to the largest singular value. Smaller would let the coefficients grow until their
 * single-precision rounding showed. */
static const double regularisation = 1e-5;

static const int samples_per_tap = 10;

/* The cell spans periods / |a| across, and the disc 2; keep a twentieth more than that. */
int mira_taps_periods(const mira_lattice *lattice)
{
    const double longest_wl =
        fmax(hypot(lattice->a_wl.x, lattice->a_wl.y), hypot(lattice->b_wl.x, lattice->b_wl.y));
    return (int)ceil(2.1 * longest_wl);
}

/* The real basis, column by column: 1, then a cosine and a sine for each pair of opposite taps. */
static void weigh_basis(mira_taps *taps, double exponent, double *basis)
{
    const mira_grid *grid = taps->grid;
    double sum = 0.0;
    for (size_t i = 0; i < grid->n; i++)
        sum += pow(grid->zeta[i], exponent - 1.0);
    const double step_rad = 2.0 * M_PI / (taps->periods * grid->per_period);
    for (size_t i = 0; i < grid->n; i++) {
        taps->weight[i] = (float)sqrt(pow(grid->zeta[i], exponent - 1.0) / sum);
        basis[i] = taps->weight[i];
        for (int tap = 1; tap < taps->n_taps; tap += 2) {
            const mira_node w = taps->nodes[tap], s = grid->index[i];
            const double angle_rad = step_rad * (w.m * s.m + w.n * s.n);
            basis[tap * grid->n + i] = taps->weight[i] * cos(angle_rad);
            basis[(tap + 1) * grid->n + i] = taps->weight[i] * sin(angle_rad);
        }
    }
}

/* The pseudo-inverse is kept as two factors. The long one is orthonormal, so single precision
 * serves for it; all the ill-conditioning is in the short one, which stays double. */
static bool factor(mira_taps *taps, double exponent, mira_error *err)
{
    const int n = (int)taps->grid->n, n_taps = taps->n_taps;
    mira_pool pool = {0};
    double *basis = mira_pool_take(&pool, (size_t)n * n_taps, sizeof *basis);
    double *right = mira_pool_take(&pool, (size_t)n_taps * n_taps, sizeof *right);
    double *singular = mira_pool_take(&pool, n_taps, sizeof *singular);
    bool ok = mira_pool_check(&pool, "the kernel fit", err);
    if (ok) {
        weigh_basis(taps, exponent, basis);
        if (LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'O', n, n_taps, basis, n, singular, NULL, n, right,
                           n_taps))
            ok = mira_fail(err, "the kernel fit's singular values did not converge");
    }
    for (int term = 0; ok && term < n_taps; term++) {
        const double damping = regularisation * singular[0];
        const double inverse =
            singular[term] / (singular[term] * singular[term] + damping * damping);
        for (int i = 0; i < n; i++)
            taps->project[term * taps->grid->n_padded + i] = (float)basis[(size_t)term * n + i];
        for (int tap = 0; tap < n_taps; tap++)
            taps->unmix[tap * n_taps + term] = right[tap * n_taps + term] * inverse;
    }
    mira_pool_release(&pool);
    return ok;
}

static bool fill(mira_taps *taps, const mira_lattice *lattice, double radius, double exponent,
                 mira_error *err)
{
    taps->periods = mira_taps_periods(lattice);
    taps->n_taps = mira_lattice_disc(lattice, radius, NULL, 0);
    const double per_period =
        sqrt(samples_per_tap * taps->n_taps * mira_lattice_period_area(lattice) / M_PI);
    taps->grid = mira_grid_create(lattice, (int)ceil(per_period), err);
    if (!taps->grid)
        return false;
    const size_t n_taps = taps->n_taps;
    taps->nodes = mira_pool_take(&taps->pool, n_taps, sizeof *taps->nodes);
    taps->weight = mira_pool_take(&taps->pool, taps->grid->n_padded, sizeof *taps->weight);
    taps->project = mira_pool_take(&taps->pool, n_taps * taps->grid->n_padded, sizeof(float));
    taps->unmix = mira_pool_take(&taps->pool, n_taps * n_taps, sizeof *taps->unmix);
    if (!mira_pool_check(&taps->pool, "the kernel fit", err))
        return false;
    mira_lattice_disc(lattice, radius, taps->nodes, taps->n_taps);
    return factor(taps, exponent, err);
}

mira_taps *mira_taps_create(const mira_lattice *lattice, double radius, double exponent,
                            mira_error *err)
{
    mira_taps *taps = mira_pool_object(sizeof *taps, "the kernel fit", err);
    if (!taps || fill(taps, lattice, radius, exponent, err))
        return taps;
    mira_taps_destroy(taps);
    return NULL;
}

void mira_taps_destroy(mira_taps *taps)
{
    if (!taps)
        return;
    mira_grid_destroy(taps->grid);
    mira_pool_release(&taps->pool);
}

size_t mira_taps_scratch_bytes(const mira_taps *taps)
{
    return (size_t)2 * MIRA_TAPS_BLOCK * taps->n_taps * (2 * sizeof(double) + sizeof(float));
}

static double largest_misfit(const mira_taps *taps, int n_functions, float *samples,
                             const float *projected)
{
    const int n = (int)taps->grid->n_padded;
    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, 2 * n_functions, n, taps->n_taps, -1.0F,
                projected, taps->n_taps, taps->project, n, 1.0F, samples, n);
    double largest = 0.0;
    for (int function = 0; function < n_functions; function++)
        largest = fmax(largest, cblas_snrm2(2 * n, samples + (size_t)2 * n * function, 1));
    return largest;
}

void mira_taps_fit(const mira_taps *taps, int n_functions, float *samples,
                   float complex *coefficients, double *residual, void *scratch)
{
    const int n = (int)taps->grid->n_padded, n_taps = taps->n_taps, rows = 2 * n_functions;
    const size_t size = (size_t)rows * n_taps;
    double *widened = scratch, *amplitudes = widened + size;
    float *projected = (float *)(amplitudes + size);

    cblas_sgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, n_taps, n, 1.0F, samples, n,
                taps->project, n, 0.0F, projected, n_taps);
    for (size_t i = 0; i < size; i++)
        widened[i] = projected[i];
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, n_taps, n_taps, 1.0, widened, n_taps,
                taps->unmix, n_taps, 0.0, amplitudes, n_taps);

    for (int function = 0; function < n_functions; function++) {
        const double *re = amplitudes + (size_t)2 * n_taps * function, *im = re + n_taps;
        float complex *c = coefficients + (size_t)n_taps * function;
        c[0] = re[0] + I * im[0];
        for (int tap = 1; tap < n_taps; tap += 2) {
            const double complex cosine = re[tap] + I * im[tap],
                                 sine = re[tap + 1] + I * im[tap + 1];
            c[tap] = (cosine + I * sine) / 2.0;
            c[tap + 1] = (cosine - I * sine) / 2.0;
        }
    }
    if (residual)
        *residual = largest_misfit(taps, n_functions, samples, projected);
}

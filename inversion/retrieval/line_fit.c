/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "inversion/retrieval/line_fit.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_multifit_nlinear.h>
#include <stdlib.h>

#include "core/base/units.h"

enum { NODES = MIRA_DIGEST_NODES, SIZE = MIRA_DIGEST_SIZE, MOST_STEPS = 40 };

/* A surface's unknowns. Beyond the range of the first, the model goes on in a straight line, so
 * that noise may carry dry soil below zero and the mean of many retrievals stays unbiased. */
typedef struct {
    mira_unknown first;
    int n;
    double guess[2], low, high;
} surface_kind;

static const surface_kind kinds[] = {
    {MIRA_SALINITY, 1, {30.0}, 5.0, 55.0},
    {MIRA_MOISTURE, 2, {0.25, 0.3}, 0.0, 0.9},
};

/* The fit ends on a step of less than this many formal errors. */
static const double last_step = 0.01;

struct mira_line_fit {
    gsl_multifit_nlinear_workspace *solvers[2]; /* by kind */
};

typedef struct {
    const surface_kind *kind;
    const mira_dwell *line;
    double sky_k;
    mira_digest digest;
} problem;

mira_line_fit *mira_line_fit_create(mira_error *err)
{
    const gsl_multifit_nlinear_parameters parameters = gsl_multifit_nlinear_default_parameters();
    mira_line_fit *fit = calloc(1, sizeof *fit);
    for (int kind = 0; fit && kind < 2; kind++)
        fit->solvers[kind] = gsl_multifit_nlinear_alloc(gsl_multifit_nlinear_trust, &parameters,
                                                        SIZE, kinds[kind].n);
    if (fit && fit->solvers[0] && fit->solvers[1])
        return fit;
    mira_line_fit_destroy(fit);
    mira_fail(err, "no memory for the retrieval");
    return NULL;
}

void mira_line_fit_destroy(mira_line_fit *fit)
{
    for (int kind = 0; fit && kind < 2; kind++)
        if (fit->solvers[kind])
            gsl_multifit_nlinear_free(fit->solvers[kind]);
    free(fit);
}

static void run_model(const problem *p, const double unknowns[2], double sky_k,
                      double model_k[SIZE])
{
    mira_surface_state state = p->line->state;
    if (p->kind->first == MIRA_SALINITY) { /* what land there is takes the guess, and so do lakes */
        state.salinity_psu = unknowns[0];
        unknowns = kinds[1].guess;
    } else {
        state.salinity_psu = kinds[0].guess[0];
    }
    state.soil.moisture_m3_m3 = unknowns[0];
    state.vegetation_np = unknowns[1];
    const mira_surface surface = mira_surface_from_state(&p->line->physics, &state);
    for (int node = 0; node < NODES; node++) {
        const mira_hv tb_k =
            mira_surface_seen_k(&p->line->physics, &surface, p->digest.incidence_rad[node], sky_k);
        model_k[node] = tb_k.h;
        model_k[NODES + node] = tb_k.v;
    }
}

static int residuals(const gsl_vector *x, void *context, gsl_vector *f)
{
    const problem *p = context;
    const surface_kind *kind = p->kind;
    const double first = gsl_vector_get(x, 0), inside = mira_clamp(first, kind->low, kind->high);
    double unknowns[2] = {inside, kind->n > 1 ? mira_clamp(gsl_vector_get(x, 1), -1.0, 10.0) : 0.0};
    double model_k[SIZE], further_in_k[SIZE];
    run_model(p, unknowns, p->sky_k, model_k);
    if (first != inside) {
        const double step = copysign(1e-3 * (kind->high - kind->low), inside - first);
        unknowns[0] += step;
        run_model(p, unknowns, p->sky_k, further_in_k);
        for (int i = 0; i < SIZE; i++)
            model_k[i] += (further_in_k[i] - model_k[i]) * (first - inside) / step;
    }
    double values[SIZE];
    mira_digest_residuals(&p->digest, model_k, values);
    for (int i = 0; i < SIZE; i++) /* f may be a column of a matrix */
        gsl_vector_set(f, i, values[i]);
    return GSL_SUCCESS;
}

/* The model gets the line's mean sky; each look's departure from it is mirrored as by the guess. */
static bool digest_line(problem *p, mira_observable observable, const float *sky_k)
{
    const mira_dwell *line = p->line;
    mira_digest *digest = &p->digest;
    mira_digest_start(digest, line);
    for (int i = 0; i < line->n_looks; i++)
        p->sky_k += (double)sky_k[i] / line->n_looks;
    run_model(p, p->kind->guess, p->sky_k, digest->guess_k);
    run_model(p, p->kind->guess, p->sky_k + 1.0, digest->reflectivity);
    for (int i = 0; i < SIZE; i++)
        digest->reflectivity[i] -= digest->guess_k[i];
    for (int i = 0; i < line->n_looks; i++)
        if (mira_digest_uses(observable, &line->looks[i]))
            mira_digest_add(digest, observable, &line->looks[i], sky_k[i] - p->sky_k);
    return mira_digest_finish(digest);
}

/* From the inverse of J'J. Returns the size, in formal errors, of the Gauss-Newton step left. */
static double assess(const gsl_multifit_nlinear_workspace *solver, int n, double errors[2])
{
    const gsl_matrix *jacobian = gsl_multifit_nlinear_jac(solver);
    const gsl_vector *f = gsl_multifit_nlinear_residual(solver);
    double aa = 0.0, ab = 0.0, bb = n > 1 ? 0.0 : 1.0, af = 0.0, bf = 0.0;
    for (int i = 0; i < SIZE; i++) {
        const double a = gsl_matrix_get(jacobian, i, 0),
                     b = n > 1 ? gsl_matrix_get(jacobian, i, 1) : 0.0;
        aa += a * a, ab += a * b, bb += b * b;
        af += a * gsl_vector_get(f, i), bf += b * gsl_vector_get(f, i);
    }
    const double determinant = aa * bb - ab * ab;
    errors[0] = sqrt(bb / determinant);
    errors[1] = sqrt(aa / determinant);
    return sqrt((bb * af * af - 2.0 * ab * af * bf + aa * bf * bf) / determinant);
}

mira_retrieval mira_line_fit_solve(mira_line_fit *fit, const mira_dwell *line,
                                   mira_observable observable, const float *sky_k)
{
    const bool on_land = line->coast_m < 0.0;
    problem p = {.kind = &kinds[on_land], .line = line};
    mira_retrieval found = mira_no_retrieval(MIRA_NOT_CONVERGED);
    if (!digest_line(&p, observable, sky_k))
        return found;

    const int n = p.kind->n;
    gsl_multifit_nlinear_workspace *solver = fit->solvers[on_land];
    gsl_multifit_nlinear_fdf function = {.f = residuals, .n = SIZE, .p = n, .params = &p};
    const gsl_vector_const_view guess = gsl_vector_const_view_array(p.kind->guess, n);
    gsl_multifit_nlinear_init(&guess.vector, &function, solver);
    double errors[2];
    for (int step = 0; !(assess(solver, n, errors) < last_step); step++)
        if (step == MOST_STEPS || gsl_multifit_nlinear_iterate(solver) != GSL_SUCCESS)
            return found;

    found.outcome = MIRA_RETRIEVED;
    for (int i = 0; i < n; i++) {
        found.value[p.kind->first + i] = gsl_vector_get(gsl_multifit_nlinear_position(solver), i);
        found.formal_error[p.kind->first + i] = errors[i];
    }
    const double left = gsl_blas_dnrm2(gsl_multifit_nlinear_residual(solver));
    found.misfit = fmax(left * left + p.digest.rest, 0.0) / (p.digest.n_observations - n);
    return found;
}

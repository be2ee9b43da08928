/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The retrieval on dwell lines made by the plain surface model, look by look. */

#include "core/aperture/layout.h"
#include "core/base/random.h"
#include "inversion/ground/field_errors.h"
#include "inversion/ground/rotation.h"
#include "inversion/retrieval/retriever.h"
#include "scene/coherency.h"
#include "sim/score/moments.h"
#include "tests/support/config.h"
#include "tests/support/support.h"

enum { LOOKS = 60, TRIALS = 400 };

static const mira_surface_state sea = {.salinity_psu = 36.5, .sea_k = 298.0, .wind_m_s = 7.0};
static const mira_surface_state land = {
    {.land = 1.0}, .soil = {0.12, 0.2, 0.4, 290.0}, .vegetation_np = 0.15};

/* The noise is left out with a trial of MIRA_NONE. */
static mira_retrieval retrieve(const mira_config *config, mira_surface_state state, int trial)
{
    const bool full = config->run.mode == MIRA_MODE_FULL;
    mira_dwell_look looks[LOOKS];
    mira_dwell line = {.whole = true,
                       .state = state,
                       .physics = config->scene.physics,
                       .coast_m = state.cover.land > 0.0 ? -1e6 : 1e6,
                       .n_looks = LOOKS,
                       .looks = looks};
    for (int i = 0; i < LOOKS; i++) {
        mira_dwell_look *look = &looks[i];
        *look = (mira_dwell_look){.incidence_rad = mira_radians(62 - i),
                                  .geometric_rad = mira_radians(1.3 * i)};
        const mira_hv tb_k = mira_surface_brightness_k(&line.physics, &state, look->incidence_rad,
                                                       MIRA_COSMIC_BACKGROUND_K);
        double planes[MIRA_PLANES], normal[MIRA_PLANES];
        mira_coherency_to_planes((mira_coherency){tb_k.h, tb_k.v, 0.0}, look->geometric_rad,
                                 planes);
        mira_random_normal4(mira_random_stream(1, trial, "test"), 0, i, normal);
        for (int plane = 0; plane < MIRA_PLANES; plane++) {
            const double noise_k = full || plane < MIRA_POLS ? 2.0 + (i + plane) % 2 : NAN;
            look->antenna_noise_k[plane] = noise_k;
            look->antenna_k[plane] = planes[plane] + noise_k * normal[plane] * (trial != MIRA_NONE);
        }
    }
    line.state.salinity_psu = line.state.soil.moisture_m3_m3 = line.state.vegetation_np = NAN;
    mira_field_errors_apply(&config->processor.ground.errors, &line);
    mira_rotation_apply(&config->processor.ground, full, &line);
    mira_error err;
    mira_retriever *retriever =
        mira_retriever_create(&config->processor.retrieval, &config->auxiliary, &err);
    assert_ok(retriever, err);
    mira_retriever_apply(retriever, (mira_dwells){1, &line});
    mira_retriever_destroy(retriever);
    return line.retrieval;
}

static mira_config setting(int which)
{
    mira_config config =
        test_config("scene.galaxy=false", which % 2 ? "run.mode=dual" : "run.mode=full", NULL);
    config.processor.retrieval.observable = which / 2;
    return config;
}

/* The fit stops within a hundredth of a formal error: 0.004 psu. The wind model's kinks, which the
 * polynomials smooth over, add as much. */
START_TEST(every_observable_gives_the_truth_back)
{
    const mira_config config = setting(_i);
    assert_at_most(fabs(retrieve(&config, sea, MIRA_NONE).value[MIRA_SALINITY] - 36.5), 0.01);
    const mira_retrieval found = retrieve(&config, land, MIRA_NONE);
    assert_at_most(fabs(found.value[MIRA_MOISTURE] - 0.12), 1e-3);
    assert_at_most(fabs(found.value[MIRA_VEGETATION] - 0.15), 2e-3);
    ck_assert(isnan(found.value[MIRA_SALINITY]));
}
END_TEST

/* A standard deviation from 400 trials is good to 3.5 %. */
START_TEST(scatter_is_the_formal_error_and_chi_square_is_one)
{
    const mira_config config = setting(_i / 2);
    const mira_unknown unknown = _i % 2 ? MIRA_MOISTURE : MIRA_SALINITY;
    mira_moments values = {0}, formal = {0}, misfit = {0};
    for (int trial = 0; trial < TRIALS; trial++) {
        const mira_retrieval found = retrieve(&config, _i % 2 ? land : sea, trial);
        mira_moments_add(&values, found.value[unknown]);
        mira_moments_add(&formal, found.formal_error[unknown]);
        mira_moments_add(&misfit, found.misfit);
    }
    ck_assert_double_eq(values.count, TRIALS);
    assert_at_most(
        fabs(sqrt(mira_moments_variance(&values) / mira_moments_mean_square(&formal)) - 1.0), 0.12);
    ck_assert_double_eq_tol(misfit.mean, 1.0, 0.03);
}
END_TEST

START_TEST(bone_dry_soil_scatters_to_both_sides_of_zero)
{
    const mira_config config = setting(0);
    mira_surface_state desert = land;
    desert.soil.moisture_m3_m3 = 0.0;
    int negative = 0;
    for (int trial = 0; trial < 100; trial++)
        negative += retrieve(&config, desert, trial).value[MIRA_MOISTURE] < 0.0;
    ck_assert(negative > 35 && negative < 65);
}
END_TEST

/* Wind brightens the sea by about 0.2 K for each m/s, and salt dims a warm one by 0.7 K a psu. The
 * fit puts down to salt what it wrongly expects of the wind. */
START_TEST(a_wrong_wind_biases_salinity)
{
    const mira_config config =
        test_config("scene.galaxy=false", "processor.field_errors.wind.bias_m_s=2", NULL);
    ck_assert_double_eq_tol(retrieve(&config, sea, MIRA_NONE).value[MIRA_SALINITY] - 36.5, 0.6,
                            0.25);
}
END_TEST

START_TEST(field_errors_have_their_spread_and_their_own_seed)
{
    mira_field_errors errors = {
        .seed = 1, .bias[MIRA_FIELD_VTEC] = 2.0, .sigma[MIRA_FIELD_VTEC] = 3.0};
    mira_moments drawn[2] = {0};
    for (int i = 0; i < 2000; i++) {
        mira_dwell_look look = {.rad_per_tecu = 1.0F};
        errors.seed = i % 2;
        mira_field_errors_apply(&errors,
                                &(mira_dwell){.column = i / 2, .n_looks = 1, .looks = &look});
        mira_moments_add(&drawn[i % 2], look.faraday_rad);
    }
    ck_assert_double_eq_tol(drawn[0].mean, 2.0, 0.3); /* three standard errors */
    ck_assert_double_eq_tol(sqrt(mira_moments_variance(&drawn[0])), 3.0, 0.2);
    ck_assert(drawn[0].mean != drawn[1].mean);
}
END_TEST

/* A false third of sea ice is worth some 40 K, which no salinity takes away. */
START_TEST(an_impossible_salinity_is_dropped)
{
    const mira_config config =
        test_config("scene.galaxy=false", "processor.field_errors.sea_ice.bias=0.3",
                    "processor.retrieval.max_ice_fraction=0.5", NULL);
    const mira_retrieval found = retrieve(&config, sea, MIRA_NONE);
    ck_assert(found.outcome == MIRA_IMPOSSIBLE && isnan(found.value[MIRA_SALINITY]));
}
END_TEST

START_TEST(ice_and_dense_forest_give_no_number)
{
    const mira_config config = setting(0);
    mira_surface_state icy = sea, forest = land;
    icy.cover.sea_ice = 0.3;
    forest.vegetation_np = 3.0;
    ck_assert_int_eq(retrieve(&config, icy, 0).outcome, MIRA_ICE_COVERED);
    const mira_retrieval found = retrieve(&config, forest, MIRA_NONE);
    ck_assert_msg(found.outcome != MIRA_RETRIEVED && isnan(found.value[MIRA_MOISTURE]),
                  "moisture %g +- %g under %g Np", found.value[MIRA_MOISTURE],
                  found.formal_error[MIRA_MOISTURE], found.value[MIRA_VEGETATION]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_observable_gives_the_truth_back, 0, 6);
    tcase_add_loop_test(tests, scatter_is_the_formal_error_and_chi_square_is_one, 0, 12);
    tcase_add_test(tests, bone_dry_soil_scatters_to_both_sides_of_zero);
    tcase_add_test(tests, a_wrong_wind_biases_salinity);
    tcase_add_test(tests, field_errors_have_their_spread_and_their_own_seed);
    tcase_add_test(tests, an_impossible_salinity_is_dropped);
    tcase_add_test(tests, ice_and_dense_forest_give_no_number);
}

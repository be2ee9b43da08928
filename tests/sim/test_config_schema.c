/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <libconfig.h>
#include <stdlib.h>

#include "tests/support/sample_schema.h"
#include "tests/support/support.h"

static char *print(const sample_config *config, unsigned options)
{
    mira_error err;
    char *text = mira_schema_print(&sample_schema, config, options, &err);
    assert_ok(text, err);
    return text;
}

static sample_config saved_and_read(const sample_config *config, unsigned options)
{
    char *text = print(config, options);
    sample_config again = sample_defaults();
    sample_read(&again, text);
    free(text);
    return again;
}

static sample_config unusual_config(void)
{
    sample_config config = sample_defaults();
    sample_read(&config,
                "run = { seed = -9223372036854775807L; start = \"2011-02-01 10:00:00.1234567+01\";"
                "  errors = \"all,-phase\"; label = \"\\\"é\\\\n\"; tags = (\"\\n\\xff\", \"\"); };"
                "scene = { sun_k = 1.2345678901234567e20; node_h = 0.30000000000000004;"
                "  sea = { wind_m_s = 9; sss_psu = { file = \"/s.nc\"; level = 2; }; };"
                "  points = ({ xi = -0.1; }, { xi = 1e-300; antenna_k = 2; });"
                "  layer = { model = \"ionex\"; file = \"/a b#.inx\"; }; };"
                "processor = { gain = 4; auxiliary.sea.sss_psu = 33; };");
    return config;
}

START_TEST(name_sets_are_bit_masks)
{
    const struct {
        const char *assignment;
        uint64_t mask;
    } cases[] = {{"run.errors=all", 31},
                 {"run.errors=none", 0},
                 {"run.errors=all,-noise", 30},
                 {"run.errors = Drift , phase", 18},
                 {"run.errors=\"all, -drift,-noise\"", 14}};
    for (size_t i = 0; i < MIRA_COUNT(cases); i++) {
        sample_config config = sample_defaults();
        sample_set(&config, cases[i].assignment);
        ck_assert_uint_eq(config.run.errors, cases[i].mask);
        ck_assert_uint_eq(saved_and_read(&config, 0).run.errors, cases[i].mask);
    }
}
END_TEST

START_TEST(a_map_takes_three_forms)
{
    sample_config config = sample_defaults();
    const mira_map_source *map = &config.scene.salinity;
    ck_assert_int_eq(map->kind, MIRA_MAP_BUILT_IN);
    sample_set(&config, "scene.sea.sss_psu=35");
    ck_assert(map->kind == MIRA_MAP_NUMBER && map->value == 35);

    mira_error err;
    sample_set(&config, "scene.sea.sss_psu.variable=s_an");
    ck_assert(!mira_schema_resolve(&sample_schema, &config, &err));
    assert_contains(err.message, "scene.sea.sss_psu lacks file");
    sample_set(&config, "scene.sea.sss_psu.file=/woa.nc");
    assert_ok(mira_schema_resolve(&sample_schema, &config, &err), err);
    ck_assert(map->kind == MIRA_MAP_FILE && map->value == 0 && !strcmp(map->variable, "s_an"));

    sample_set(&config, "scene.sea.sss_psu={file=\"/other.nc\";}");
    ck_assert_str_eq(map->variable, "");
    sample_set(&config, "scene.sea.sss_psu=builtin");
    ck_assert(map->kind == MIRA_MAP_BUILT_IN && !map->file[0]);
}
END_TEST

START_TEST(assignments_reach_groups_lists_and_items)
{
    sample_config config = sample_defaults();
    ck_assert_double_nan(config.scene.node_h);
    sample_set(&config, "scene={node_h=6; points=({xi=0.1}, {xi=0.2; antenna_k=5})}");
    sample_set(&config, "scene.points[1].xi=-0.5");
    ck_assert_double_eq(config.scene.node_h, 6);
    ck_assert_int_eq(config.scene.n_points, 2);
    ck_assert_mem_eq(config.scene.points, ((sample_point[3]){{0.1, 30}, {-0.5, 5}}),
                     sizeof config.scene.points);

    mira_error err;
    ck_assert(!mira_schema_set(&sample_schema, &config, "scene.points[2].xi=0", NULL, &err));
    assert_contains(err.message, "the list has 2");
    ck_assert(!mira_schema_set(&sample_schema, &config, "run.label=\"a\"; seed=2", NULL, &err));
    assert_contains(err.message, "one key at a time");
}
END_TEST

START_TEST(printing_round_trips_bit_for_bit)
{
    const sample_config config = unusual_config();
    for (unsigned options = 0; options <= MIRA_PRINT_HELP; options += MIRA_PRINT_HELP) {
        const sample_config again = saved_and_read(&config, options);
        ck_assert_mem_eq(&again, &config, offsetof(sample_config, stated));
    }
}
END_TEST

/* Other programs read a saved config with libconfig alone. */
START_TEST(what_is_printed_is_plain_libconfig)
{
    const sample_config config = unusual_config();
    char *text = print(&config, MIRA_PRINT_HELP);
    config_t parsed;
    config_init(&parsed);
    long long seed;
    double wind_m_s;
    const char *label;
    ck_assert(config_read_string(&parsed, text));
    ck_assert(config_lookup_int64(&parsed, "run.seed", &seed) && seed == config.run.seed);
    ck_assert(config_lookup_float(&parsed, "scene.sea.wind_m_s", &wind_m_s) && wind_m_s == 9);
    ck_assert(config_lookup_string(&parsed, "run.label", &label) && !strcmp(label, "\"é\\n"));
    config_destroy(&parsed);
    free(text);
}
END_TEST

START_TEST(only_followers_that_were_not_set_follow)
{
    const sample_config original = unusual_config();
    sample_config configs[] = {original, saved_and_read(&original, MIRA_PRINT_COMPLETE)};
    for (sample_config *config = configs; config < configs + MIRA_COUNT(configs); config++) {
        const sample_scene *auxiliary = &config->auxiliary;
        ck_assert(auxiliary->galaxy && auxiliary->n_points == 2 && auxiliary->layer.model == 1);
        sample_set(config, "scene={galaxy=false; points=(); sea.sss_psu=20}");
        ck_assert(!auxiliary->galaxy && auxiliary->n_points == 0);
        ck_assert_double_eq(auxiliary->salinity.value, 33); /* was set */
        ck_assert_double_eq(auxiliary->wind_m_s, 7);        /* mirrored */
        ck_assert_double_eq(auxiliary->sun_k, 1e5);         /* has no key */
    }
}
END_TEST

START_TEST(the_processor_view_holds_no_truth_and_pins_its_followers)
{
    const sample_config original = unusual_config();
    char *text = print(&original, MIRA_PRINT_PROCESSOR);
    ck_assert(!strstr(text, "scene") && !strstr(text, "seed") && !strstr(text, "sun_k") &&
              !strstr(text, "s.nc") && strstr(text, "count"));
    free(text);

    sample_config config = saved_and_read(&original, MIRA_PRINT_PROCESSOR);
    ck_assert_double_eq(config.gain, 4);
    sample_set(&config, "scene.galaxy=false");
    ck_assert_mem_eq(&config.auxiliary, &original.auxiliary, sizeof config.auxiliary);
    sample_set(&config, "processor.auxiliary.galaxy=false");
    ck_assert(!config.auxiliary.galaxy);
}
END_TEST

START_TEST(contradictions_are_found_in_both_scenes)
{
    sample_config config = sample_defaults();
    mira_error err;
    sample_set(&config, "processor.auxiliary.layer.model=ionex");
    ck_assert(!mira_schema_resolve(&sample_schema, &config, &err));
    ck_assert_str_eq(err.message, "in processor.auxiliary: ionex needs a file");
    sample_set(&config, "scene.layer.model=ionex");
    ck_assert(!mira_schema_resolve(&sample_schema, &config, &err));
    ck_assert_str_eq(err.message, "ionex needs a file");
}
END_TEST

START_TEST(mistakes_in_a_table_are_caught)
{
    const mira_param good = {"a", MIRA_PARAM_INT, .size = sizeof(int), .fallback = "1", .help = ""};
    mira_param tables[3][3] = {{good, good}, {good}, {good}};
    tables[1][0].type = MIRA_PARAM_REAL;
    tables[2][0].fallback = "x";
    const char *const messages[] = {"collide", "does not fit", "the default of t.a"};
    for (size_t i = 0; i < MIRA_COUNT(tables); i++) {
        const mira_mount mounts[] = {{"t", .section = &(mira_section){.params = tables[i]}}, {0}};
        mira_schema schema = sample_schema;
        schema.mounts = mounts;
        sample_config config;
        mira_error err;
        ck_assert(!mira_schema_defaults(&schema, &config, &err) && !err.bad_input);
        assert_contains(err.message, messages[i]);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, name_sets_are_bit_masks);
    tcase_add_test(tests, a_map_takes_three_forms);
    tcase_add_test(tests, assignments_reach_groups_lists_and_items);
    tcase_add_test(tests, printing_round_trips_bit_for_bit);
    tcase_add_test(tests, what_is_printed_is_plain_libconfig);
    tcase_add_test(tests, only_followers_that_were_not_set_follow);
    tcase_add_test(tests, the_processor_view_holds_no_truth_and_pins_its_followers);
    tcase_add_test(tests, contradictions_are_found_in_both_scenes);
    tcase_add_test(tests, mistakes_in_a_table_are_caught);
}

/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/support/sample_schema.h"
#include "tests/support/support.h"

/* Also asserts that the failure changed nothing. With no text, `name` is a file. */
static void assert_refused(const char *name, const char *text, const char *message)
{
    const sample_config before = sample_defaults();
    sample_config config = before;
    mira_error err;
    ck_assert_msg(!mira_schema_read(&sample_schema, &config, name, text, &err), "%s", message);
    ck_assert(err.bad_input);
    assert_contains(err.message, message);
    ck_assert_mem_eq(&config, &before, sizeof config);
}

START_TEST(libconfig_syntax_is_read_without_its_traps)
{
    sample_config config = sample_defaults();
    sample_read(&config, "\uFEFFrun : { seed = 5000000000, count = 2.5e2 /* a\r\n b */\r\n"
                         "  label = \"a#\" // c\n \"\\x41\\\"\\q\"; tags = [1, 2.5, \"x\",]; };\n"
                         "scene.sea = { wind_m_s = 35; }\nscene.galaxy = FALSE # no line end");
    ck_assert_int_eq(config.run.seed, 5000000000);
    ck_assert_int_eq(config.run.count, 250);
    ck_assert_str_eq(config.run.label, "a#A\"\\q");
    ck_assert_uint_eq(config.run.n_tags, 3);
    ck_assert_str_eq(config.run.tags[1], "2.5");
    ck_assert_double_eq(config.scene.wind_m_s, 35);
    ck_assert(!config.scene.galaxy);

    sample_read(&config, "run = { seed = -9007199254740993L; count = 0x1F; };");
    ck_assert_int_eq(config.run.seed, -9007199254740993);
    ck_assert_int_eq(config.run.count, 31);
    sample_read(&config, "");
}
END_TEST

START_TEST(bad_syntax_is_named_with_its_line)
{
    const char *const cases[][2] = {
        {"run.seed = 2;\n/* open\nrun.count = 4;", "t:2: a comment is never closed"},
        {"\nrun.label = \"open;\n", "t:2: a string is not closed"},
        {"\nrun = {\n seed = 1;\n", "t:2: '{' is never closed"},
        {"run = { tags = (1]; };", "t:1: ']' has no matching '['"},
        {"run = { seed = 1;\n seed = 2; };", "t:2: seed is given twice"},
        {"\n\nprocessor.gain = 1,5;", "t:3: syntax error at '5'; decimals take a point"},
        {"run.seed 1;", "t:1: syntax error at 'run.seed'"},
        {"run.seed =", "t:1: syntax error after '='"},
        {"run.start = 2011-02-01T09:00:00Z;", "times in double quotes"},
        {"a = ((((((((((((((((()))))))))))))))));", "nesting is limited to 16"},
        {"@include \"other.cfg\"", "t:1: only a config file may use @include"},
    };
    for (size_t i = 0; i < MIRA_COUNT(cases); i++)
        assert_refused("t", cases[i][0], cases[i][1]);
}
END_TEST

START_TEST(bad_values_are_named_with_what_is_accepted)
{
    const char *const cases[][2] = {
        {"run.seed = 3;\nscene = { sea = {\n wind_m_s = 51; }; };",
         "t:3: scene.sea.wind_m_s is 51; expected a number from 0 to 50"},
        {"scene.sun_k = 0;", "scene.sun_k is 0; expected a number above 0"},
        {"scene.node_h = nan;", "is nan; expected a number from 0 to 24, or \"auto\""},
        {"processor.gain = 1e999;", "processor.gain is 1e999"},
        {"processor.gain = .;", "processor.gain is ."},
        {"processor.gain = \"2\";", "is \"2\"; expected a number, without quotes"},
        {"processor.gain = (1);", "is a list; expected a number"},
        {"run.count = 4294967298;", "run.count is 4294967298; expected an integer"},
        {"run.count = 2.5;", "run.count is 2.5"},
        {"run.seed = 9223372036854775808L;", "expected a 64-bit integer"},
        {"run.seed = 9007199254740993.0;", "expected a 64-bit integer"},
        {"scene.galaxy = 1;", "expected true or false"},
        {"scene.layer.model = iri;", "expected \"iri\" or \"ionex\", in straight double quotes"},
        {"scene.layer.model = \"ionx\";", "the nearest to \"ionx\" is \"ionex\""},
        {"run.errors = \"all,-nosie\";", "the nearest to \"nosie\" is \"noise\""},
        {"run.errors = \"-noise\";", "begin with \"all,\""},
        {"run.errors = \"noise phase\";", "a comma list of noise, phase"},
        {"run.errors = \"\";", "run.errors is \"\""},
        {"run.label = \"0123456789abcdef\";", "text of up to 15 bytes"},
        {"run.start = \"01/02/2011\";", "t:1: run.start: \"01/02/2011\" leaves the order"},
        {"run.start = \"2031-01-01\";", "from 1990 to 2030"},
        {"run = 5;", "run is a group and takes no value"},
        {"scene.sea.sss_psu = 46;", "a number from 0 to 45, or \"builtin\", or { file; variable;"},
        {"scene.sea.sss_psu = { variable = \"s\"; };", "scene.sea.sss_psu lacks file"},
        {"scene.points = ({xi = 0;},\n{antenna_k = 1;});", "t:2: scene.points[1] lacks xi"},
        {"scene.points = ({xi = 2;});", "scene.points[0].xi is 2"},
        {"scene.points = (1);", "scene.points[0] is 1; expected { xi; antenna_k; }"},
        {"run.tags = (1, 2, 3, 4, 5);", "run.tags has 5 items; the limit is 4"},
    };
    for (size_t i = 0; i < MIRA_COUNT(cases); i++)
        assert_refused("t", cases[i][0], cases[i][1]);
}
END_TEST

START_TEST(unknown_keys_get_the_nearest)
{
    const char *const cases[][2] = {
        {"scene = {\n galxy = true; };",
         "t:2: unknown key scene.galxy; the nearest is scene.galaxy"},
        {"scene.sea.wind = 1;", "the nearest is scene.sea.wind_m_s"},
        {"count = 1;", "the nearest is run.count"},
        {"Scene = {};", "unknown key Scene; the nearest is scene"},
        {"run.seed.x = 1;", "the nearest is run.seed"},
        {"scene.points = ({ix = 0;});", "the nearest is scene.points[0].xi"},
        {"processor.auxiliary.sun_k = 1;", "unknown key processor.auxiliary.sun_k"},
    };
    for (size_t i = 0; i < MIRA_COUNT(cases); i++)
        assert_refused("t", cases[i][0], cases[i][1]);
}
END_TEST

static void assert_path(const char *path, const char *folder, const char *name)
{
    char real[PATH_MAX], expected[2 * PATH_MAX];
    ck_assert_ptr_nonnull(realpath(folder, real));
    snprintf(expected, sizeof expected, "%s/%s", real, name);
    ck_assert_str_eq(path, expected);
}

START_TEST(paths_are_relative_to_the_file_that_gives_them)
{
    ck_assert_int_eq(mkdir(test_scratch("sub").text, 0700), 0);
    test_write("sub/layer.cfg", "\uFEFFfile = \"tec.inx\";");
    const test_path top = test_write("top.cfg", "scene = { sea.sss_psu = { file = \"./s.nc\"; };\n"
                                                "layer = {\n@include \"sub/layer.cfg\"\n}; };");
    sample_config config = sample_defaults();
    mira_error err;
    assert_ok(mira_schema_read(&sample_schema, &config, top.text, NULL, &err), err);
    assert_path(config.scene.salinity.file, test_scratch("").text, "s.nc");
    assert_path(config.scene.layer.file, test_scratch("sub").text, "tec.inx");

    sample_set(&config, "scene.layer.file=my data/a=b.inx");
    assert_path(config.scene.layer.file, ".", "my data/a=b.inx");
    sample_set(&config, "scene.layer.file=");
    ck_assert_str_eq(config.scene.layer.file, "");
}
END_TEST

START_TEST(a_config_overrides_what_it_includes)
{
    test_write("base.cfg", "run = { seed = 5; count = 6; };");
    const test_path top = test_write("over.cfg", "@include \"base.cfg\"\nrun = { seed = 7; };");
    sample_config config = sample_defaults();
    mira_error err;
    assert_ok(mira_schema_read(&sample_schema, &config, top.text, NULL, &err), err);
    ck_assert(config.run.seed == 7 && config.run.count == 6);
}
END_TEST

START_TEST(bad_includes_are_refused)
{
    test_write("b.cfg", "\n@include \"./a.cfg\"\n");
    assert_refused(test_write("a.cfg", "@include \"b.cfg\"").text, NULL, "again makes a cycle");
    assert_refused(test_write("c.cfg", "@include \".\"").text, NULL, "is a folder");
    assert_refused(test_write("d.cfg", "\n@include \"none\"").text, NULL, "d.cfg:2: ");
    test_write("f.cfg", "\n\nrun.count = true;");
    assert_refused(test_write("e.cfg", "@include \"f.cfg\"").text, NULL, "f.cfg:3: run.count");

    char name[16], text[32];
    for (int i = 0; i < 12; i++) {
        snprintf(name, sizeof name, "%d", i);
        snprintf(text, sizeof text, "@include \"%d\"", i + 1);
        test_write(name, text);
    }
    assert_refused(test_scratch("0").text, NULL, "nested 10 deep");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, libconfig_syntax_is_read_without_its_traps);
    tcase_add_test(tests, bad_syntax_is_named_with_its_line);
    tcase_add_test(tests, bad_values_are_named_with_what_is_accepted);
    tcase_add_test(tests, unknown_keys_get_the_nearest);
    tcase_add_test(tests, paths_are_relative_to_the_file_that_gives_them);
    tcase_add_test(tests, a_config_overrides_what_it_includes);
    tcase_add_test(tests, bad_includes_are_refused);
}

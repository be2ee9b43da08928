/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <glob.h>
#include <stdio.h>

#include "tests/fuzz/targets.h"
#include "tests/support/support.h"

enum { LARGEST_SEED = 4096 }; /* what libFuzzer allows an input by default */

static void assert_accepted(const fuzz_target *target, const char *path)
{
    char bytes[LARGEST_SEED + 1];
    FILE *file = fopen(path, "rb");
    ck_assert_ptr_nonnull(file);
    const size_t size = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    ck_assert_msg(size <= LARGEST_SEED, "%s is too large for a seed", path);

    const test_path folder = test_scratch(".");
    mira_error err;
    ck_assert_msg(target->accepts(&(fuzz_input){folder.text, bytes, size}, &err), "%s: %s", path,
                  err.message);
}

/* From a seed that is refused, a fuzzer would hardly reach the code behind the refusal. */
START_TEST(every_target_accepts_its_seeds_and_refuses_other_text)
{
    const test_path folder = test_scratch(".");
    const char other[] = "<html><body>Not found</body></html>\n";
    for (const fuzz_target *target = fuzz_targets; target->name; target++) {
        char pattern[128];
        snprintf(pattern, sizeof pattern, "tests/fuzz/seeds/%s/*", target->name);
        glob_t seeds;
        ck_assert_msg(glob(pattern, 0, NULL, &seeds) == 0, "no %s", pattern);
        for (size_t i = 0; i < seeds.gl_pathc; i++)
            assert_accepted(target, seeds.gl_pathv[i]);
        globfree(&seeds);

        mira_error err;
        ck_assert(!target->accepts(&(fuzz_input){folder.text, other, strlen(other)}, &err));
        ck_assert_msg(err.bad_input, "%s: %s", target->name, err.message);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_target_accepts_its_seeds_and_refuses_other_text);
}

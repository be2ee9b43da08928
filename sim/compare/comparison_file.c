/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "sim/compare/comparison_file.h"

#include <stdio.h>

#include "sim/files/array.h"
#include "sim/files/frames.h"

/* <statistic>_a, _b, _difference, _low, _high and _verdict. */
static void put_differences(mira_file *file, const char *statistic, const char *dimensions,
                            const mira_difference *first)
{
    static const struct {
        const char *suffix, *meaning;
        size_t offset;
    } members[] = {
        {"a", "in A", offsetof(mira_difference, a_k)},
        {"b", "in B", offsetof(mira_difference, b_k)},
        {"difference", "magnitude in B less that in A", offsetof(mira_difference, difference_k)},
        {"low", "lower confidence limit of the difference", offsetof(mira_difference, low_k)},
        {"high", "upper confidence limit of the difference", offsetof(mira_difference, high_k)},
    };
    char name[MIRA_NAME_MAX], meaning[2 * MIRA_NAME_MAX], verdicts[2 * MIRA_NAME_MAX];
    for (size_t i = 0; i < MIRA_COUNT(members); i++) {
        snprintf(name, sizeof name, "%s_%s", statistic, members[i].suffix);
        snprintf(meaning, sizeof meaning, "%s: %s", statistic, members[i].meaning);
        mira_file_array(file,
                        MIRA_VARIABLE(name, NC_DOUBLE, dimensions, "K", meaning, .has_gaps = true),
                        mira_values_spaced(NC_DOUBLE, (const char *)first + members[i].offset, 1,
                                           sizeof *first));
    }
    for (int verdict = 0, used = 0; verdict < MIRA_VERDICTS; verdict++)
        used += snprintf(verdicts + used, sizeof verdicts - used, "%s%s", verdict ? " " : "",
                         mira_verdict_names[verdict]);
    snprintf(name, sizeof name, "%s_verdict", statistic);
    mira_file_array(file, MIRA_VARIABLE(name, NC_BYTE, dimensions, NULL, "B against A", verdicts),
                    MIRA_EACH(NC_INT, first, verdict, 1));
}

static void put_verdicts(mira_file *file, const mira_comparison *comparison)
{
    mira_file_labels(file, "baseline_kind", "how a baseline is calibrated",
                     mira_baseline_class_names, MIRA_BASELINE_CLASSES);
    mira_file_array(file,
                    MIRA_VARIABLE("tolerance", NC_DOUBLE, "", "K", "difference that is ignored"),
                    mira_values_of(NC_DOUBLE, &comparison->tolerance_k));
    mira_file_array(
        file, MIRA_VARIABLE("confidence", NC_DOUBLE, "", "1", "chance that all the intervals hold"),
        mira_values_of(NC_DOUBLE, &(double){MIRA_CONFIDENCE}));
    mira_file_array(file,
                    MIRA_VARIABLE("paired", NC_BYTE, "", NULL,
                                  "whether the results have the same frames", "no yes"),
                    mira_values_of(NC_BYTE, &comparison->paired));
    for (int statistic = 0; statistic < MIRA_STATISTICS; statistic++)
        put_differences(file, mira_statistic_names[statistic], "pol region",
                        (const mira_difference *)comparison->images[statistic]);
    put_differences(file, "visibility_rms", "product baseline_kind",
                    (const mira_difference *)comparison->visibilities);
}

static const char *config_of(mira_file *result)
{
    const char *text = mira_file_text(result, NULL, "config");
    return text ? text : "";
}

/* `scratch` holds one value for each pixel. */
static void copy_side(mira_file *file, mira_file *result, char letter, int n_planes,
                      double *scratch)
{
    char name[MIRA_NAME_MAX];
    snprintf(name, sizeof name, "file_%c", letter);
    mira_file_put_text(file, NULL, name, mira_file_path(result));
    for (int spread = 0; spread < 2; spread++) {
        mira_variable variable = {.name = spread ? "error_std" : "error_mean",
                                  NC_DOUBLE,
                                  "pol pixel",
                                  "K",
                                  spread ? "standard deviation of the error over frames"
                                         : "mean error over frames",
                                  .has_gaps = true};
        mira_variable copy = variable;
        snprintf(name, sizeof name, "%s_%c", variable.name, letter);
        copy.name = name;
        for (int plane = 0; plane < n_planes; plane++) {
            mira_file_row(result, &variable, plane, mira_values_of(NC_DOUBLE, scratch));
            mira_file_row(file, &copy, plane, mira_values_of(NC_DOUBLE, scratch));
        }
    }
}

/* What a picture needs: pixels, regions, the array and the view. */
static bool copy_geometry(mira_file *file, mira_file *result, int n_pixels, mira_vec2 *scratch,
                          mira_error *err)
{
    mira_layout *layout = mira_file_get_layout(result, err);
    if (!layout)
        return false;
    mira_file_put_layout(file, layout);
    mira_layout_destroy(layout);
    mira_file_put_regions(file);
    mira_pose view = {0};
    mira_file *const from_and_to[] = {result, file};
    for (int i = 0; i < 2; i++) {
        mira_file_pixels(from_and_to[i], scratch, n_pixels);
        mira_file_poses(from_and_to[i], "view_", "", MIRA_NONE, &view, 0);
    }
    for (int i = 0; i < 2; i++)
        mira_file_array(from_and_to[i],
                        MIRA_VARIABLE("in_region", NC_BYTE, "region pixel", NULL,
                                      "whether a pixel lies in a region", "outside inside"),
                        mira_values_of(NC_BYTE, scratch));
    return true;
}

static bool fill(mira_file *file, const mira_comparison *comparison, mira_file *a, mira_file *b,
                 mira_error *err)
{
    const int n_pixels = (int)mira_file_length(b, "pixel", 1, NC_MAX_INT);
    mira_vec2 *scratch = mira_pool_take(mira_file_pool(file), n_pixels, sizeof *scratch);
    mira_file_put_text(file, NULL, "config_a", config_of(a));
    mira_file_put_frame_dimensions(file, (int)mira_file_length(b, "frame", 1, NC_MAX_INT),
                                   comparison->n_planes == MIRA_PLANES);
    if (!mira_file_check(file, err) || !copy_geometry(file, b, n_pixels, scratch, err))
        return false;
    put_verdicts(file, comparison);
    copy_side(file, a, 'a', comparison->n_planes, (double *)scratch);
    copy_side(file, b, 'b', comparison->n_planes, (double *)scratch);
    return mira_file_check(a, err) && mira_file_check(b, err);
}

bool mira_comparison_write(const char *path, const mira_comparison *comparison, mira_file *a,
                           mira_file *b, mira_error *err)
{
    mira_file *file =
        mira_file_create(path, "comparison", "Two results compared", config_of(b), err);
    const bool ok = file && fill(file, comparison, a, b, err) && mira_file_commit(file, err);
    mira_file_destroy(file);
    return ok;
}

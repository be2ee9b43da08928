/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "instrument/measured/folder.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STEM_MAX = 3 * (MIRA_NAME_MAX + 2) };

mira_folder_path mira_folder_join(const char *folder, const char *file)
{
    mira_folder_path path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder, file);
    return path;
}

static bool cannot_write(const char *path, mira_error *err)
{
    return mira_fail(err, "%s: cannot be written: %s", path, strerror(errno));
}

FILE *mira_folder_open(const char *path, mira_error *err)
{
    FILE *out = fopen(path, "wx");
    if (!out)
        cannot_write(path, err);
    return out;
}

bool mira_folder_close(FILE *out, const char *path, mira_error *err)
{
    const bool written = !fflush(out) && !ferror(out) && !fsync(fileno(out));
    return (!fclose(out) && written) || cannot_write(path, err);
}

/* What follows a dot, if that is all but perhaps ".gz": N of "sNp", -1 for "ts", or else 0. */
static int ports_of_extension(const char *extension)
{
    if (!strcasecmp(extension, "ts") || !strcasecmp(extension, "ts.gz"))
        return -1;
    if (!*extension || !strchr("sSyYzZ", *extension))
        return 0;
    const size_t digits = strspn(extension + 1, "0123456789");
    const char *end = extension + 1 + digits;
    const bool ends = !strcasecmp(end, "p") || !strcasecmp(end, "p.gz");
    return ends && digits >= 1 && digits <= 6 ? (int)strtol(extension + 1, NULL, 10) : 0;
}

int mira_folder_touchstone_ports(const char *path)
{
    for (const char *dot = strchr(path, '.'); dot; dot = strchr(dot + 1, '.'))
        if (ports_of_extension(dot + 1) > 0)
            return ports_of_extension(dot + 1);
    return 0;
}

static bool is_letter(char c)
{
    return (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z') || (unsigned char)c >= 0x80;
}

static void stem_of(const char *name, char stem[STEM_MAX])
{
    int length = 0;
    *stem = '\0';
    for (const char *c = name; *c && length + 3 < STEM_MAX; c++) {
        const bool safe =
            is_letter(*c) || strchr("0123456789_", *c) || (c > name && strchr("-+. ", *c));
        length += snprintf(stem + length, 4, safe ? "%c" : "%%%02X", (unsigned char)*c);
    }
}

mira_touchstone *mira_folder_read_part(const char *path, const char *name, mira_error *err)
{
    DIR *folder = opendir(path);
    if (!folder)
        return mira_touchstone_read(path, err);
    char stem[STEM_MAX];
    stem_of(name, stem);
    const size_t length = strlen(stem);
    mira_folder_path found;
    int n_found = 0;
    for (const struct dirent *entry; (entry = readdir(folder));) {
        if (!strncmp(entry->d_name, stem, length) && entry->d_name[length] == '.' &&
            ports_of_extension(entry->d_name + length + 1)) {
            found = mira_folder_join(path, entry->d_name);
            n_found++;
        }
    }
    closedir(folder);
    if (n_found == 1)
        return mira_touchstone_read(found.text, err);
    mira_reject(err, "%s: it has %d files named %s.sNp or %s.ts; expected one", path, n_found, stem,
                stem);
    return NULL;
}

bool mira_folder_write_part(const mira_touchstone *part, const char *folder, const char *name,
                            const char *comment, mira_error *err)
{
    if (mkdir(folder, 0777) && errno != EEXIST)
        return cannot_write(folder, err);
    char stem[STEM_MAX], file[STEM_MAX + 16];
    stem_of(name, stem);
    snprintf(file, sizeof file, "%s.s%dp", stem, part->n_ports);
    return mira_touchstone_write(part, mira_folder_join(folder, file).text, comment, err);
}

void mira_folder_put_name(FILE *out, const char *name)
{
    const char *quote = strpbrk(name, "\",; ") ? "\"" : "";
    fprintf(out, "%s%s", quote, is_letter(*name) ? "" : "'");
    for (; *name; name++)
        fprintf(out, *name == '"' ? "%c\"" : "%c", *name);
    fputs(quote, out);
}

const char *mira_folder_cell(const mira_csv *csv, size_t row, const char *column)
{
    const int index = mira_csv_find(csv, column);
    return index < 0 ? "" : mira_csv_cell(csv, row, index);
}

const char *mira_folder_get_name(const mira_csv *csv, size_t row)
{
    const char *name = mira_folder_cell(csv, row, "name");
    return name + (*name == '\'');
}

bool mira_folder_number(const mira_csv *csv, size_t row, const char *column, double low,
                        double high, double *value, mira_error *err)
{
    *value = NAN;
    if (!*mira_folder_cell(csv, row, column))
        return true;
    return mira_csv_number(csv, row, column, value, err) &&
           ((*value >= low && *value <= high) ||
            mira_csv_reject(csv, row, err, "%s is %g; expected %g to %g", column, *value, low,
                            high));
}

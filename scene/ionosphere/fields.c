/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "scene/ionosphere/fields.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char separators[] = " \t,";

static const char *rest_of_line(const mira_fields *at)
{
    const char *line =
        at->line < mira_text_lines(at->text) ? mira_text_line(at->text, at->line) : "";
    return line + strnlen(line, at->column);
}

static mira_word word_from(const char *start, size_t length)
{
    mira_word word;
    if (length < sizeof word.text)
        snprintf(word.text, sizeof word.text, "%.*s", (int)length, start);
    else
        snprintf(word.text, sizeof word.text, "%.20s etc.", start);
    return word;
}

bool mira_fields_more(mira_fields *at)
{
    for (; at->line < mira_text_lines(at->text); at->line++, at->column = 0) {
        const char *rest = rest_of_line(at);
        const char first = rest[strspn(rest, separators)];
        if (first && first != '#')
            return true;
    }
    return false;
}

mira_word mira_fields_word(mira_fields *at)
{
    const char *rest = rest_of_line(at);
    const size_t gap = strspn(rest, separators), length = strcspn(rest + gap, separators);
    at->column += gap + length;
    return word_from(rest + gap, length);
}

bool mira_fields_number(mira_fields *at, const char *what, double *value, mira_error *err)
{
    const mira_word word = mira_fields_word(at);
    if (!word.text[0])
        return mira_text_reject(at->text, at->line, err, "the line is cut short; expected %s",
                                what);
    if (!mira_text_number(word.text, value))
        return mira_text_reject(at->text, at->line, err, "found \"%s\"; expected %s", word.text,
                                what);
    return true;
}

bool mira_fields_integer(mira_fields *at, const char *what, int low, int high, int *value,
                         mira_error *err)
{
    double number = 0.0;
    if (!mira_fields_number(at, what, &number, err))
        return false;
    if (number < low || number > high || number != floor(number))
        return mira_text_reject(at->text, at->line, err, "found %g; expected %s, from %d to %d",
                                number, what, low, high);
    *value = (int)number;
    return true;
}

bool mira_fields_fixed(mira_fields *at, size_t count, size_t width, double *values, mira_error *err)
{
    for (size_t i = 0; i < count; i++, at->column += width) {
        const char *rest = rest_of_line(at);
        if (strnlen(rest, width) < width)
            return mira_text_reject(
                at->text, at->line, err,
                "the line is cut short; expected a number in columns %zu to %zu", at->column + 1,
                at->column + width);
        const mira_word word = word_from(rest, width);
        if (!mira_text_number(word.text, &values[i]))
            return mira_text_reject(at->text, at->line, err,
                                    "columns %zu to %zu hold \"%s\"; expected a finite number",
                                    at->column + 1, at->column + width, word.text);
    }
    return true;
}

bool mira_fields_end_line(mira_fields *at, mira_error *err)
{
    const mira_word word = mira_fields_word(at);
    if (word.text[0] && word.text[0] != '#')
        return mira_text_reject(at->text, at->line, err, "found \"%s\"; expected the line to end",
                                word.text);
    *at = (mira_fields){at->text, at->line + 1, 0};
    return true;
}

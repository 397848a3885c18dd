#include "tally.h"

static int matches(char c)
{
  return c >= '0' && c <= '9';
}

int count_words(const char *text)
{
  int words = 0;
  for (char previous = ' '; *text; previous = *text++)
    if (is_space(previous) && !is_space(*text))
      words++;
  return words;
}

int count_digits(const char *text)
{
  int digits = 0;
  for (; *text; text++)
    digits += matches(*text);
  return digits;
}

int count_lines(const char *text)
{
  int lines = 0;
  for (; *text; text++)
    lines += *text == '\n';
  return lines;
}

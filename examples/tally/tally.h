#ifndef TALLY_H
#define TALLY_H

static inline int is_space(char c)
{
  return c == ' ' || c == '\n';
}

int count_words(const char *text);
int count_digits(const char *text);
int count_lines(const char *text);

#endif

#include "tally.h"

static int matches(int found, int expected)
{
  return found == expected;
}

int main(void)
{
  return !(matches(count_words("two words"), 2) && matches(count_lines("a\nb\n"), 2));
}

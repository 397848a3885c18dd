#include "frame.h"

static uint8_t checksum(const uint8_t *bytes, size_t count)
{
  uint8_t sum = 0;
  for (size_t i = 0; i < count; i++)
    sum += bytes[i];
  return sum;
}

int frame_decode(const uint8_t *bytes, size_t count, struct frame *frame)
{
  if (count < 3)
    return 0;
  size_t length = bytes[1];
  if (length > MAX_PAYLOAD || length != count - 3)
    return 0;
  if (checksum(bytes, count - 1) != bytes[count - 1])
    return 0;

  frame->command = bytes[0];
  frame->length = length;
  for (size_t i = 0; i < length; i++)
    frame->payload[i] = bytes[2 + i];
  return 1;
}

#ifndef FRAME_H
#define FRAME_H

#include <stddef.h>
#include <stdint.h>

#define MAX_PAYLOAD 2

/* On the wire: command, payload length, payload, and a sum of all those. */
struct frame {
  uint8_t command;
  uint8_t length;
  uint8_t payload[MAX_PAYLOAD];
};

int frame_decode(const uint8_t *bytes, size_t count, struct frame *frame);

#endif

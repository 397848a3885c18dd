#include "control.h"
#include "frame.h"

static int vent_percent;
static int coldest = 18;
static int warmest = 28;

static void move_vent(int percent)
{
  vent_percent = percent > 100 ? 100 : percent;
}

static int safe_for_plants(int celsius)
{
  return celsius >= 5 && celsius <= 40;
}

static int set_range(int low, int high)
{
  if (low >= high || !safe_for_plants(low) || !safe_for_plants(high))
    return 0;
  coldest = low;
  warmest = high;
  return 1;
}

int control_receive(const uint8_t *bytes, size_t count)
{
  struct frame frame = {0};
  if (!frame_decode(bytes, count, &frame))
    return 0;

  switch (frame.command) {
  case CLOSE_VENT:
    move_vent(0);
    return 1;
  case OPEN_VENT:
    move_vent(frame.length > 0 ? frame.payload[0] : 100);
    return 1;
  case SET_RANGE:
    if (frame.length < 2)
      return 0;
    return set_range(frame.payload[0], frame.payload[1]);
  default:
    return 0;
  }
}

int control_step(int celsius)
{
  if (celsius < coldest)
    move_vent(0);
  else if (celsius > warmest)
    move_vent(20 * (celsius - warmest));
  /*@ assert vent_in_range: 0 <= vent_percent <= 100; */
  return vent_percent;
}

#include "__fc_builtin.h"
#include "control.h"

/* Every byte string that the radio can deliver. */
void any_frame(void)
{
  uint8_t bytes[8];
  Frama_C_make_unknown((char *)bytes, sizeof bytes);
  control_receive(bytes, Frama_C_interval_split(0, sizeof bytes));
}

/* Every value that the sensor can read. */
void any_temperature(void)
{
  control_step(Frama_C_interval(-40, 85));
}

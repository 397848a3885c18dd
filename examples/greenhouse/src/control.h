#ifndef CONTROL_H
#define CONTROL_H

#include <stddef.h>
#include <stdint.h>

enum command { CLOSE_VENT = 1, OPEN_VENT, SET_RANGE };

/* Obeys one frame from the radio. Returns 0 if it was refused. */
int control_receive(const uint8_t *bytes, size_t count);

/* Moves the vent for a temperature in degrees Celsius. Returns how far it is open, in percent. */
int control_step(int celsius);

#endif

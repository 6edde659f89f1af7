"""Ways to take a fractional derivative: representations, steppers and sums of exponentials."""

"""Making a given instance harder or simpler, and the float kernels that do it."""

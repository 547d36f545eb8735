"""Running a study's trials: the loop, proposals, samplers, workers and interrupts."""

"""Running work that must be stoppable: deadlines, and processes that can be ended."""

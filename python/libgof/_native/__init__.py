"""The bridge to the C core: calls, options, progress and executors."""

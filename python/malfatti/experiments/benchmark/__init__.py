"""`benchmark`: solvers on instances, each run in a process of its own."""

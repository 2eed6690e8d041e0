//! Many distances at once: matrices, and sweeps for the worst failures.

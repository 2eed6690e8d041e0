//! Workloads and the plain searches that the index is checked and timed against.

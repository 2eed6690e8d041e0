//! Opens an index, or builds and caches one for a graph.

//! Readers for graph files and tables.

//! Certified search, for everything that the covering does not reach.

//! Serves one part of an index to routers.

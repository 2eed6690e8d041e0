//! The timely dataflow build, and object storage.

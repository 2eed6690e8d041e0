//! What the fuzz targets run. Any input must end in an answer or an error: never a panic, a hang or a huge allocation.

mod built;
pub mod queries;
pub mod readers;
pub mod shards;

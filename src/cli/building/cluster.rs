//! The options that make a build one process of several.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use byway_core::{Result, bail, error};
use byway_pipeline::Cluster;

#[derive(clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct ClusterArgs {
    /// A file with one HOST:PORT a line, one for each process
    #[arg(long, value_name = "FILE")]
    hosts: Option<PathBuf>,
    /// Which line of --hosts this process is, counting from 0
    #[arg(long, value_name = "I")]
    process: Option<usize>,
    /// A file with the token that the processes share [default: the variable BYWAY_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Allow addresses beyond loopback without a token
    #[arg(long)]
    insecure: bool,
    /// Give up on a process that is absent or silent for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u64).range(1..=86_400))]
    peer_timeout: u64,
}

impl ClusterArgs {
    /// The cluster, if this is a process of one.
    pub fn cluster(&self) -> Result<Option<Cluster>> {
        let (file, process) = match (&self.hosts, self.process) {
            (None, None) => return Ok(None),
            (Some(file), Some(process)) => (file, process),
            _ => bail!(Options, "--hosts and --process go together. Give both, or neither to build on this machine"),
        };
        let hosts = Cluster::parse_hosts(&read(file, "--hosts")?).map_err(|error| error.at(file.display()))?;
        let timeout = Duration::from_secs(self.peer_timeout);
        let cluster = Cluster { hosts, process, token: self.token()?, insecure: self.insecure, timeout };
        cluster.check()?;
        Ok(Some(cluster))
    }

    fn token(&self) -> Result<Option<String>> {
        let token = match &self.token_file {
            Some(file) => Some(read(file, "--token-file")?),
            None => std::env::var_os("BYWAY_TOKEN").map(|token| token.to_string_lossy().into_owned()),
        };
        match token.as_deref().map(str::trim) {
            // Usually a secret that failed to load, so it does not count as having none.
            Some("") => bail!(Options, "the token is empty. Check --token-file or BYWAY_TOKEN"),
            token => Ok(token.map(str::to_owned)),
        }
    }
}

fn read(file: &Path, flag: &str) -> Result<String> {
    std::fs::read_to_string(file).map_err(|cause| error!(Io, "cannot read {}: {cause}. Check {flag}", file.display()))
}

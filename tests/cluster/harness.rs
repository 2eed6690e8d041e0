//! Runs `byway` in a scratch folder with a clean environment.

use std::{
    collections::BTreeMap,
    fs::{self, File},
    net::TcpListener,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::atomic::{AtomicU16, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

use byway_core::random::Random;
use tempfile::{NamedTempFile, TempDir};

/// A quick build with many units.
pub const SMALL: &str = "build small.txt --faults 2 --stretch 3";
/// A build that lasts long enough to be caught in the middle.
pub const SLOW: &str = "build slow.txt --faults 2 --stretch 3";

pub struct Scratch {
    folder: TempDir,
    pub variables: Vec<(&'static str, String)>,
}

impl Scratch {
    pub fn new() -> Self {
        let scratch = Self { folder: TempDir::new().unwrap(), variables: Vec::new() };
        scratch.write("small.txt", ring_with_chords(200, 1));
        scratch.write("slow.txt", ring_with_chords(500, 2));
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    /// Writes `hosts.txt`. Its ports are below those that the system hands out, so no connection takes one first.
    pub fn hosts(&self, count: usize) -> Vec<String> {
        static NEXT: AtomicU16 = AtomicU16::new(0);
        let first = 20_000 + (std::process::id() % 100) as u16 * 100;
        let addresses = std::iter::repeat_with(|| format!("127.0.0.1:{}", first + NEXT.fetch_add(1, Relaxed)));
        let hosts: Vec<String> = addresses.filter(|address| TcpListener::bind(address).is_ok()).take(count).collect();
        self.write("hosts.txt", hosts.join("\n"));
        hosts
    }

    pub fn start(&self, arguments: &str) -> Process {
        self.start_after("", arguments)
    }

    /// Starts `byway` from a shell that first runs `setup`.
    pub fn start_after(&self, setup: &str, arguments: &str) -> Process {
        let [out, err] = [(); 2].map(|()| NamedTempFile::new().unwrap());
        let child = Command::new("/bin/sh")
            .args(["-c", &format!("{setup}\nexec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_byway")])
            .env_clear()
            .env("BYWAY_CACHE", self.path("cache"))
            .env("TMPDIR", self.path(""))
            .envs(self.variables.iter().cloned())
            .current_dir(self.path(""))
            .stdin(Stdio::null())
            .stdout(File::create(&out).unwrap())
            .stderr(File::create(&err).unwrap())
            .spawn()
            .unwrap();
        Process { child, out, err }
    }

    /// Starts one process for each line of `hosts.txt`.
    pub fn start_cluster<const COUNT: usize>(&self, arguments: &str) -> [Process; COUNT] {
        std::array::from_fn(|process| self.start(&format!("{arguments} --hosts hosts.txt --process {process}")))
    }

    #[track_caller]
    pub fn succeeds(&self, arguments: &str) -> Output {
        self.start(arguments).succeeds()
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, words: &str) {
        self.start(arguments).fails(words);
    }

    /// The shards and manifests of an index, by name, as hashes.
    pub fn index(&self, name: &str) -> BTreeMap<PathBuf, u64> {
        let files = ["shards", "manifests"].into_iter().flat_map(|folder| files(&self.path(name).join(folder), ""));
        let hash = |file: &Path| xxhash_rust::xxh3::xxh3_64(&fs::read(file).unwrap());
        let index: BTreeMap<_, _> = files.map(|file| (file.file_name().unwrap().into(), hash(&file))).collect();
        assert!(index.len() > 1, "{name} holds no index");
        index
    }

    /// The index that an undisturbed local build gives.
    pub fn reference(&self, build: &str) -> BTreeMap<PathBuf, u64> {
        let _ = fs::remove_dir_all(self.path("reference"));
        self.succeeds(&format!("{build} --out reference --threads 1"));
        self.index("reference")
    }

    pub fn files(&self, folder: &str, ending: &str) -> Vec<PathBuf> {
        files(&self.path(folder), ending)
    }
}

fn files(folder: &Path, ending: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = paths.filter(|path| path.to_str().unwrap().ends_with(ending)).collect();
    paths.sort();
    paths
}

pub struct Process {
    child: Child,
    out: NamedTempFile,
    err: NamedTempFile,
}

pub struct Output {
    pub out: String,
    pub err: String,
}

impl Process {
    pub fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("/bin/sh").args(["-c", &kill]).status().unwrap().success());
    }

    #[track_caller]
    fn end(mut self, successfully: bool) -> Output {
        wait_until("the process ends", || self.child.try_wait().unwrap().is_some());
        let [out, err] = [&self.out, &self.err].map(|file| fs::read_to_string(file).unwrap());
        assert!(self.child.wait().unwrap().success() == successfully && !err.contains("panicked"), "{err}");
        Output { out, err }
    }

    #[track_caller]
    pub fn succeeds(self) -> Output {
        self.end(true)
    }

    #[track_caller]
    pub fn fails(self, words: &str) {
        let Output { out, err } = self.end(false);
        assert!(out.is_empty() && err.contains(words), "expected {words:?} in: {out}{err}");
    }
}

/// Dropping a process is `kill -9`.
impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Output {
    /// From a build's summary: the rounds reused, and all rounds.
    pub fn rounds(&self) -> (usize, usize) {
        let words: Vec<&str> = self.err.rsplit("; ").next().unwrap().split(' ').collect();
        (words[0].parse().unwrap(), words[2].parse().unwrap())
    }

    pub fn built(&self) -> bool {
        self.err.contains("Built ")
    }
}

/// The limit only turns a hang into a failure.
#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(180);
    while !condition() {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(2));
    }
}

/// Changes one byte in the middle of a file.
pub fn alter(file: &Path) {
    let mut bytes = fs::read(file).unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    fs::write(file, bytes).unwrap();
}

pub fn ring_with_chords(vertices: usize, seed: u64) -> String {
    let mut random = Random::new(seed);
    let mut text = String::from("source target weight\n");
    for vertex in 0..vertices {
        text += &format!("{vertex} {} {}\n", (vertex + 1) % vertices, 1 + random.below(9));
        if vertex % 3 == 0 {
            let other = (vertex + 2 + random.below(vertices - 3)) % vertices;
            text += &format!("{vertex} {other} {}\n", 1 + random.below(20));
        }
    }
    text
}

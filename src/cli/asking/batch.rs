//! `byway query --batch`: each thread takes a block of lines, answers it, and writes it when its turn comes.

use std::{
    io::BufRead,
    path::Path,
    sync::{Condvar, Mutex, PoisonError},
    time::{Duration, Instant},
};

use byway_core::{
    Error, Result, bail, error,
    index::Index,
    text::{Blocks, Defaults, LineAnswerer, Tally},
};

use crate::cli::output::print;

/// Blocks grow while they take less than this, so that quick queries share a write and slow ones are spread out.
const BLOCK_TIME: Duration = Duration::from_millis(4);
const BLOCK_BYTES: std::ops::RangeInclusive<usize> = 256..=1 << 18;

struct Input {
    blocks: Blocks<Box<dyn BufRead + Send>>,
    taken: u64,
    ended: bool,
}

#[derive(Default)]
struct Output {
    written: u64,
    tally: Tally,
    failure: Option<Error>,
}

struct Batch<'a> {
    file: &'a Path,
    input: Mutex<Input>,
    output: Mutex<Output>,
    turn: Condvar,
}

pub fn run(index: &Index, file: &Path, defaults: Defaults, threads: Option<usize>) -> Result<()> {
    let input = Mutex::new(Input { blocks: Blocks::new(byway_formats::open_batch(file)?), taken: 0, ended: false });
    let batch = Batch { file, input, output: Mutex::default(), turn: Condvar::new() };
    let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    std::thread::scope(|scope| {
        let work = || batch.work(LineAnswerer::new(index, defaults));
        (1..threads).for_each(|_| drop(scope.spawn(work)));
        work();
    });
    match batch.output.into_inner().unwrap_or_else(PoisonError::into_inner) {
        Output { failure: Some(error), .. } => Err(error),
        Output { tally: Tally { errors: 0, .. }, .. } => Ok(()),
        Output { tally: Tally { errors, queries }, .. } => {
            bail!(BadQuery, "{errors} of {queries} queries got an error. Their lines in the output say why")
        }
    }
}

impl Batch<'_> {
    fn work(&self, mut answerer: LineAnswerer) {
        let (mut block, mut answers, mut wanted) = (Vec::new(), Vec::new(), *BLOCK_BYTES.start());
        while let Some((number, first_line)) = self.take(wanted, &mut block) {
            let start = Instant::now();
            answers.clear();
            let tally = first_line.map(|first_line| answerer.answer(&block, first_line, &mut answers));
            wanted = if start.elapsed() < BLOCK_TIME { 2 * wanted } else { wanted / 2 };
            wanted = wanted.clamp(*BLOCK_BYTES.start(), *BLOCK_BYTES.end());

            let output = self.output.lock().and_then(|output| self.turn.wait_while(output, |own| own.written < number));
            let mut output = output.unwrap_or_else(PoisonError::into_inner);
            if output.failure.is_none() {
                match tally.and_then(|tally| print(&answers).map(|()| tally)) {
                    Ok(Tally { queries, errors }) => {
                        output.tally =
                            Tally { queries: output.tally.queries + queries, errors: output.tally.errors + errors };
                    }
                    Err(error) => output.failure = Some(error),
                }
            }
            output.written += 1;
            self.turn.notify_all();
            if output.failure.is_some() {
                return;
            }
        }
    }

    /// Reads the next block, and returns its number and its first line's.
    fn take(&self, wanted: usize, block: &mut Vec<u8>) -> Option<(u64, Result<u64>)> {
        let mut input = self.input.lock().ok().filter(|input| !input.ended)?;
        let first_line = input.blocks.read(wanted, block);
        input.ended = first_line.is_err() || block.is_empty();
        input.taken += 1;
        let unreadable =
            |cause| error!(Input, "cannot read the rest of {}: {cause}. Check the file", self.file.display());
        Some((input.taken - 1, first_line.map_err(unreadable)))
    }
}

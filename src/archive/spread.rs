//! Spreads the making of files over threads. Unlike the pool's jobs they need no order, so one huge
//! file holds up none of the others.

use std::cmp::Reverse;
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;

use crate::pool::MAX_THREADS;

/// Making a file costs about as much as this many bytes of its contents.
const PER_FILE: u64 = 16 << 10;
/// How much work a thread takes at a time.
const RUN: u64 = 256 << 10;

/// Does `work` on each of `files` on up to `threads` threads, each with its own scratch space, and
/// stops at a failure. Neighbours in `files` should be neighbours on the disk.
pub fn spread<File: Sync, Scratch: Default>(
    threads: usize,
    files: &[File],
    size: impl Fn(&File) -> u64,
    work: impl Fn(&File, &mut Scratch) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let (mut runs, mut start, mut weight) = (Vec::new(), 0, 0_u64);
    for (index, file) in files.iter().enumerate() {
        weight = weight.saturating_add(size(file)).saturating_add(PER_FILE);
        if weight >= RUN || index + 1 == files.len() {
            runs.push((runs.len(), weight, &files[start..=index]));
            (start, weight) = (index + 1, 0);
        }
    }
    let threads = threads.min(runs.len()).clamp(1, MAX_THREADS);
    // The heaviest go first, so that none is left to the end. The others are dealt out from places far
    // apart, since a directory takes one new name at a time.
    let share = runs.len().div_ceil(threads);
    runs.sort_by_key(|&(number, weight, _)| (Reverse(weight / (4 * RUN)), number % share));

    let next = AtomicUsize::new(0);
    let serve = || {
        let mut scratch = Scratch::default();
        while let Some((_, _, run)) = runs.get(next.fetch_add(1, Relaxed)) {
            let done = run.iter().try_for_each(|file| work(file, &mut scratch));
            done.inspect_err(|_| next.store(runs.len(), Relaxed))?;
        }
        Ok(())
    };
    thread::scope(|scope| {
        // If the system refuses a thread, the others do its share.
        let helpers: Vec<_> =
            (1..threads).map_while(|_| thread::Builder::new().spawn_scoped(scope, serve).ok()).collect();
        let own = serve();
        let join = |helper: thread::ScopedJoinHandle<_>| {
            helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        helpers.into_iter().map(join).fold(own, Result::and)
    })
}

//! An ordered pool of workers: jobs are read in turn, worked on side by side, and written in order.
//!
//! There is no reader thread and no writer thread. A worker reads its own job, so the bytes are in
//! its cache when it codes them. It then hands the job in, and whichever worker finds the next job
//! in order ready writes it, and goes on writing while more are ready. So nobody sleeps while
//! there is work, and when writing is the bottleneck it never waits for a thread to wake.

mod crew;

pub use crew::Crew;

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Scope};

use crate::error::Result;
use crate::source::Stop;

/// No thread starts before this many bytes of work have come in.
pub const THREADS_FROM: usize = 512 << 10;
/// More workers than this only cost memory.
pub const MAX_THREADS: usize = 256;

/// Runs jobs on up to `threads` threads, the caller's among them, and returns the first error in job order.
///
/// - `read` fills a reused job and returns how many bytes of work it is, or `None` at the end.
/// - `work` does it, with scratch space that belongs to the thread.
/// - `write` sees the jobs in the order in which they were read, up to the first that failed.
pub fn run<Job: Default + Send, Scratch: Default>(
    threads: usize,
    stop: &Stop,
    read: impl FnMut(&mut Job) -> Result<Option<usize>> + Send,
    work: impl Fn(&mut Job, &mut Scratch) -> Result<()> + Sync,
    write: impl FnMut(&mut Job) -> Result<()> + Send,
) -> Result<()> {
    let threads = threads.clamp(1, MAX_THREADS);
    // One job more than there are workers lets all of them go on while one is slow.
    let free = (0..threads + usize::from(threads > 1)).map(|_| Job::default()).collect();
    let pool = Pool {
        intake: Mutex::new(Intake { read, jobs: 0, bytes: 0, unstarted: threads - 1, ended: false }),
        work,
        outlet: Mutex::new(Outlet {
            write: Some(write),
            done: BTreeMap::new(),
            next: 0,
            free,
            result: Ok(()),
        }),
        freed: Condvar::new(),
        stop,
    };
    thread::scope(|scope| pool.serve::<Scratch>(scope));
    pool.outlet.into_inner().unwrap_or_else(PoisonError::into_inner).result
}

struct Pool<'a, Job, R, F, W> {
    intake: Mutex<Intake<R>>,
    work: F,
    outlet: Mutex<Outlet<Job, W>>,
    /// Signalled when a job becomes free or the pool stops.
    freed: Condvar,
    stop: &'a Stop,
}

struct Intake<R> {
    read: R,
    jobs: u64,
    bytes: usize,
    unstarted: usize,
    ended: bool,
}

struct Outlet<Job, W> {
    /// `None` while a worker is writing.
    write: Option<W>,
    done: BTreeMap<u64, (Job, Result<()>)>,
    next: u64,
    free: Vec<Job>,
    result: Result<()>,
}

impl<Job, R, F, W> Pool<'_, Job, R, F, W>
where
    Job: Send,
    R: FnMut(&mut Job) -> Result<Option<usize>> + Send,
    W: FnMut(&mut Job) -> Result<()> + Send,
{
    /// One worker's life.
    fn serve<'scope, Scratch: Default>(&'scope self, scope: &'scope Scope<'scope, '_>)
    where
        F: Fn(&mut Job, &mut Scratch) -> Result<()> + Sync,
    {
        let _guard = OnPanic(|| self.halt());
        let mut scratch = Scratch::default();
        while let Some(mut job) = self.free_job() {
            let mut intake = lock(&self.intake);
            let read =
                if intake.ended || self.stop.is_set() { None } else { (intake.read)(&mut job).transpose() };
            intake.ended = !matches!(read, Some(Ok(_)));
            let Some(read) = read else {
                drop(intake);
                return self.release(&mut lock(&self.outlet), job);
            };
            let number = intake.jobs;
            intake.jobs += 1;
            intake.bytes = intake.bytes.saturating_add(*read.as_ref().unwrap_or(&0));
            let hire = intake.unstarted > 0 && intake.bytes >= THREADS_FROM;
            intake.unstarted -= usize::from(hire);
            drop(intake);
            if hire {
                // If the system refuses a thread, those that run already do its share.
                let _ = thread::Builder::new().spawn_scoped(scope, || self.serve(scope));
            }
            let result = read.and_then(|_| (self.work)(&mut job, &mut scratch));
            self.hand_in(number, job, result);
        }
    }

    fn free_job(&self) -> Option<Job> {
        let waiting = |outlet: &mut Outlet<Job, W>| outlet.free.is_empty() && !self.stop.is_set();
        self.freed.wait_while(lock(&self.outlet), waiting).unwrap_or_else(PoisonError::into_inner).free.pop()
    }

    fn release(&self, outlet: &mut Outlet<Job, W>, job: Job) {
        outlet.free.push(job);
        self.freed.notify_one();
    }

    /// Files a finished job, then writes all that are due, unless another worker is doing so.
    fn hand_in(&self, number: u64, job: Job, result: Result<()>) {
        let mut outlet = lock(&self.outlet);
        outlet.done.insert(number, (job, result));
        let Some(mut write) = outlet.write.take() else { return };
        while outlet.done.first_key_value().is_some_and(|(&number, _)| number == outlet.next)
            && let Some((_, (mut job, result))) = outlet.done.pop_first()
        {
            drop(outlet);
            if let Err(error) = result.and_then(|()| write(&mut job)) {
                lock(&self.outlet).result = Err(error);
                return self.halt();
            }
            outlet = lock(&self.outlet);
            outlet.next += 1;
            self.release(&mut outlet, job);
        }
        outlet.write = Some(write);
    }

    fn halt(&self) {
        // Holding the lock keeps a worker from missing the signal between its check and its wait.
        let _outlet = lock(&self.outlet);
        self.stop.set();
        self.freed.notify_all();
    }
}

/// A panic is passed on when the scope ends, so a poisoned lock needs no handling of its own.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a panic in the caller's reader or writer from leaving the other workers waiting.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Error;

    /// Runs jobs 0 to 199, of which `failing` and all later ones fail, and returns those written.
    fn written(threads: usize, failing: u64) -> (Vec<u64>, Result<()>) {
        let (mut numbers, mut written) = (0..200, Vec::new());
        let result = run(
            threads,
            &Stop::default(),
            |job: &mut u64| Ok(numbers.next().map(|number| *job = number).map(|()| THREADS_FROM)),
            |job, (): &mut ()| {
                thread::sleep(std::time::Duration::from_micros(*job * 37 % 200));
                if *job >= failing { Err(Error::Truncated { offset: *job }) } else { Ok(()) }
            },
            |job| {
                written.push(*job);
                Ok(())
            },
        );
        (written, result)
    }

    #[test]
    fn jobs_are_written_in_order_up_to_the_first_failure() {
        for threads in [1, 2, 7] {
            assert!(matches!(written(threads, 200), (all, Ok(())) if all.iter().copied().eq(0..200)));
            let (some, result) = written(threads, 90);
            assert!(some.into_iter().eq(0..90));
            assert!(matches!(result, Err(Error::Truncated { offset: 90 })));
        }
    }
}

//! Workers that outlive a call, for interfaces whose caller does the reading and writing itself.

use std::collections::{BTreeMap, VecDeque};
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;

use super::{MAX_THREADS, lock};
use crate::error::{Error, Result};

type Work<Job, Scratch> = fn(&mut Job, &mut Scratch) -> Result<()>;

/// Takes jobs, and gives them back done, in the same order. Until a thread has started, the caller works.
pub struct Crew<Job, Scratch> {
    shared: Arc<Shared<Job>>,
    work: Work<Job, Scratch>,
    /// The caller's scratch space.
    scratch: Scratch,
    threads: usize,
    started: usize,
    given: u64,
    taken: u64,
}

struct Shared<Job> {
    queues: Mutex<Queues<Job>>,
    /// Signalled when a job is given or the crew is dropped.
    given: Condvar,
    done: Condvar,
}

struct Queues<Job> {
    waiting: VecDeque<(u64, Job)>,
    done: BTreeMap<u64, thread::Result<Result<Job>>>,
    dropped: bool,
}

impl<Job: Send + 'static, Scratch: Default + 'static> Crew<Job, Scratch> {
    pub fn new(threads: usize, work: Work<Job, Scratch>) -> Self {
        let queues = Mutex::new(Queues { waiting: VecDeque::new(), done: BTreeMap::new(), dropped: false });
        let shared = Arc::new(Shared { queues, given: Condvar::new(), done: Condvar::new() });
        let threads = threads.clamp(1, MAX_THREADS);
        Self { shared, work, scratch: Scratch::default(), threads, started: 0, given: 0, taken: 0 }
    }

    /// Replaces the caller's scratch space.
    pub fn set_scratch(&mut self, scratch: Scratch) {
        self.scratch = scratch;
    }

    pub fn is_idle(&self) -> bool {
        self.given == self.taken
    }

    /// Whether a job should be taken before the next is given. One more than there are threads keeps all busy.
    pub fn is_full(&self) -> bool {
        self.given - self.taken >= self.threads as u64 + u64::from(self.threads > 1)
    }

    /// Queues `job`, and starts a thread if the job is `worth_a_thread` and more are allowed.
    pub fn give(&mut self, job: Job, worth_a_thread: bool) {
        lock(&self.shared.queues).waiting.push_back((self.given, job));
        self.given += 1;
        if self.started > 0 {
            self.shared.given.notify_one();
        }
        if worth_a_thread && self.threads > 1 && self.started < self.threads {
            let (shared, work) = (Arc::clone(&self.shared), self.work);
            match thread::Builder::new().spawn(move || shared.serve(work)) {
                Ok(_) => self.started += 1,
                // Those that run already do its share.
                Err(_) => self.threads = self.started.max(1),
            }
        }
    }

    /// Queues an error, to be taken after the jobs that came before it.
    pub fn give_error(&mut self, error: Error) {
        lock(&self.shared.queues).done.insert(self.given, Ok(Err(error)));
        self.given += 1;
    }

    /// Waits for the oldest job, if there is one.
    pub fn take(&mut self) -> Result<Option<Job>> {
        if self.is_idle() {
            return Ok(None);
        }
        let number = self.taken;
        self.taken += 1;
        let mut queues = lock(&self.shared.queues);
        loop {
            if let Some(outcome) = queues.done.remove(&number) {
                return outcome.unwrap_or_else(|cause| panic::resume_unwind(cause)).map(Some);
            }
            if self.started == 0 {
                let (_, mut job) = queues.waiting.pop_front().expect("a job that is not done is waiting");
                return (self.work)(&mut job, &mut self.scratch).map(|()| Some(job));
            }
            queues = self.shared.done.wait(queues).unwrap_or_else(PoisonError::into_inner);
        }
    }
}

impl<Job> Shared<Job> {
    /// One worker's life.
    fn serve<Scratch: Default>(&self, work: Work<Job, Scratch>) {
        let mut scratch = Scratch::default();
        while let Some((number, mut job)) = self.next_job() {
            // A panic goes to the caller, who would otherwise wait for ever.
            let outcome =
                panic::catch_unwind(AssertUnwindSafe(|| work(&mut job, &mut scratch).map(|()| job)));
            lock(&self.queues).done.insert(number, outcome);
            self.done.notify_one();
        }
    }

    fn next_job(&self) -> Option<(u64, Job)> {
        let is_early = |queues: &mut Queues<Job>| queues.waiting.is_empty() && !queues.dropped;
        let queues = self.given.wait_while(lock(&self.queues), is_early);
        queues.unwrap_or_else(PoisonError::into_inner).waiting.pop_front()
    }
}

/// Each worker ends once its present job is done. Nobody waits for that.
impl<Job, Scratch> Drop for Crew<Job, Scratch> {
    fn drop(&mut self) {
        if self.started > 0 {
            let mut queues = lock(&self.shared.queues);
            queues.waiting.clear();
            queues.dropped = true;
            self.shared.given.notify_all();
        }
    }
}

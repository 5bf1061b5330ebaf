//! Threads that take jobs in the order of their rank.

use std::collections::BTreeMap;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::{STACK_BYTES, guarded};

pub trait Job: Send + Sized + 'static {
    /// The least goes first; equals go in the order of their arrival.
    type Rank: Ord + Send;

    fn rank(&self) -> Self::Rank;
    fn run(self, pool: &Pool<Self>);
}

/// Threads start when there is work for them, and end with the process. Clones share them.
pub struct Pool<J: Job>(Arc<Shared<J>>);

struct Shared<J: Job> {
    queue: Mutex<Queue<J>>,
    has_work: Condvar,
}

struct Queue<J: Job> {
    jobs: BTreeMap<(J::Rank, u64), J>,
    arrivals: u64,
    idle: usize,
    unstarted: usize,
}

impl<J: Job> Pool<J> {
    /// Starts one thread at once, so that a job is never left without one.
    pub fn new(threads: usize) -> std::io::Result<Self> {
        let queue = Queue { jobs: BTreeMap::new(), arrivals: 0, idle: 0, unstarted: threads.saturating_sub(1) };
        let pool = Self(Arc::new(Shared { queue: Mutex::new(queue), has_work: Condvar::new() }));
        pool.start_thread().map(|()| pool)
    }

    pub fn submit(&self, jobs: impl IntoIterator<Item = J>) {
        let mut queue = self.queue();
        for job in jobs {
            queue.arrivals += 1;
            let place = (job.rank(), queue.arrivals);
            queue.jobs.insert(place, job);
        }
        let wanted = queue.jobs.len().saturating_sub(queue.idle).min(queue.unstarted);
        queue.unstarted -= wanted;
        drop(queue);
        self.0.has_work.notify_all();
        // Where the system refuses a thread, those that exist do the work.
        let _ = (0..wanted).try_for_each(|_| self.start_thread());
    }

    /// Drops the waiting jobs for which `keep` is false, and ranks the others afresh.
    pub fn revise(&self, mut keep: impl FnMut(&mut J) -> bool) {
        let mut queue = self.queue();
        let waiting = std::mem::take(&mut queue.jobs).into_iter();
        queue.jobs = waiting
            .filter_map(|((_, arrival), mut job)| keep(&mut job).then(|| ((job.rank(), arrival), job)))
            .collect();
    }

    fn start_thread(&self) -> std::io::Result<()> {
        let pool = self.clone();
        let work = move || {
            loop {
                let job = pool.next_job();
                let _ = guarded(|| job.run(&pool));
            }
        };
        std::thread::Builder::new().name("prover".to_owned()).stack_size(STACK_BYTES).spawn(work).map(drop)
    }

    fn next_job(&self) -> J {
        let mut queue = self.queue();
        loop {
            if let Some((_, job)) = queue.jobs.pop_first() {
                return job;
            }
            queue.idle += 1;
            queue = self.0.has_work.wait(queue).unwrap_or_else(PoisonError::into_inner);
            queue.idle -= 1;
        }
    }

    fn queue(&self) -> MutexGuard<'_, Queue<J>> {
        self.0.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<J: Job> Clone for Pool<J> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

#[cfg(test)]
#[path = "../../tests/unit/pool.rs"]
mod tests;

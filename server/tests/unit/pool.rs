use std::sync::mpsc::{Sender, channel};

use super::*;

struct Report(u32, Sender<u32>);

impl Job for Report {
    type Rank = u32;

    fn rank(&self) -> u32 {
        self.0
    }

    fn run(self, _: &Pool<Self>) {
        assert_ne!(self.0, 2, "this job panics on purpose");
        self.1.send(self.0).unwrap();
    }
}

#[test]
fn jobs_run_by_rank_and_a_panic_costs_only_its_own() {
    let (sender, reports) = channel();
    Pool::new(1).unwrap().submit([3, 2, 4, 1].map(|rank| Report(rank, sender.clone())));
    drop(sender);
    assert_eq!(reports.iter().collect::<Vec<_>>(), [1, 3, 4]);
}

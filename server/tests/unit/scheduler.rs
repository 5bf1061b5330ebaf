use std::sync::mpsc::channel;

use super::*;

/// The order in which work on the items 0 to 3, each costlier than the last, runs. The cursor moves while the first
/// to run holds the one thread.
fn order(cursor: Option<usize>, moves_to: Option<usize>) -> Vec<usize> {
    let origin = Arc::new(Origin { scheduler: Arc::new(Scheduler::new(1).unwrap()), deliver: Box::new(drop) });
    let (sender, started) = channel();
    let gate = Arc::new(std::sync::RwLock::new(()));
    let closed = gate.write().unwrap();
    let work = (0..4).map(|item| {
        let (sender, gate) = (sender.clone(), gate.clone());
        let run = Box::new(move || -> Effect<()> {
            sender.send(item).unwrap();
            drop(gate.read());
            Box::new(|_| {})
        });
        let span = Span::new(FileId::ROOT, 10 * item..10 * item + 5);
        Work { lane: Lane::Quick, span, cost: item, cancel: Cancel::default(), run }
    });
    origin.submit(cursor, work.rev().collect());
    let first = started.recv().unwrap();
    origin.focus(moves_to);
    drop(closed);
    [first].into_iter().chain(started.iter().take(3)).collect()
}

#[test]
fn the_item_under_the_cursor_goes_first_and_then_the_cheapest() {
    assert_eq!(order(None, None), [0, 1, 2, 3]);
    assert_eq!(order(Some(22), Some(22)), [2, 0, 1, 3]);
    assert_eq!(order(Some(22), Some(31)), [2, 3, 0, 1]);
}

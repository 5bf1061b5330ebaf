//! Has each document's worker look at the files that it has read, or has looked for.
//!
//! A client's watchers cover only its workspace, if it has any. And a time stamp may stay the same when a file does not.
//! So the files themselves are read again.

use std::io;
use std::time::{Duration, Instant};

use super::workspace::SharedWorkspace;

const PAUSE: Duration = Duration::from_millis(500);
/// In a very large project, listing its files takes at most one part in so many of the time.
const SHARE: u32 = 5;

pub fn start(workspace: SharedWorkspace) -> io::Result<()> {
    let watch = move || {
        loop {
            let (finder, start) = (workspace.lock().folders.finder.clone(), Instant::now());
            finder.refresh();
            workspace.lock().tell_all(|worker, _| worker.watch());
            std::thread::sleep(PAUSE.max(start.elapsed() * SHARE));
        }
    };
    std::thread::Builder::new().name("watcher".to_owned()).spawn(watch).map(drop)
}

//! Notices when a file that an open document has read, or has looked for, changes on disk.
//!
//! A client's watchers cover only its workspace, if it has any. And a time stamp may stay the same when a file does not.
//! So the files themselves are read again, on a thread where a slow disk holds up nobody.

use std::io;
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

use super::documents::analysis::Overlay;
use super::workspace::{Event, Workspace};

const PAUSE: Duration = Duration::from_millis(500);
/// With very large files, reading takes at most one part in so many of the time.
const SHARE: u32 = 5;

pub fn start(events: Sender<Event>) -> io::Result<()> {
    let look = move || {
        let (sender, answer) = channel();
        let ask = move |workspace: &mut Workspace| {
            drop(sender.send((workspace.analyses(), workspace.open_files(), workspace.folders.finder.clone())))
        };
        events.send(Event::Change(Box::new(ask))).ok()?;
        let ((analyses, open, finder), start) = (answer.recv().unwrap_or_default(), Instant::now());
        if analyses.iter().any(|analysis| analysis.has_searched()) {
            finder.refresh();
        }
        if analyses.iter().any(|analysis| analysis.is_outdated(&Overlay { open: Vec::new(), finder: &finder }, &open)) {
            events.send(Event::Change(Box::new(Workspace::reread_used_files))).ok()?;
        }
        Some(PAUSE.max(start.elapsed() * SHARE))
    };
    let watch = move || std::iter::from_fn(look).for_each(std::thread::sleep);
    std::thread::Builder::new().name("watcher".to_owned()).spawn(watch).map(drop)
}

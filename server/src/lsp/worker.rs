//! The thread of one open document. It reads the text, keeps its proofs, and tells the client what has changed.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use tower_lsp::lsp_types::Position;

use super::documents::analysis::{Analysis, Overlay};
use super::documents::document::{Document, Latest};
use super::proofs::scheduler::{Effect, Origin, Scheduler};
use super::proofs::verdicts::Verdicts;
use super::proofs::{Heritage, Proofs, Redo};
use super::settings::{Settings, When};
use super::views::preview;
use super::views::publisher::Publisher;
use crate::engine::{STACK_BYTES, guarded};

/// While verdicts stream in, the client hears of them at most this often.
const SHORTEST_PAUSE: Duration = Duration::from_millis(30);

/// How many results are looked up before the next keystroke gets its turn.
const LOOKUPS_AT_ONCE: usize = 100;

/// A longer text takes more time to read than there is between two keys.
const SLOW_TEXT_BYTES: usize = 256 << 10;

/// Visits run in the order in which they were sent. The text is read once they have run, or when one needs it.
pub type Visit = Box<dyn FnOnce(&mut Worker) + Send>;

pub struct Worker {
    settings: Settings,
    document: Arc<Document>,
    overlay: Arc<Overlay>,
    latest: Latest,
    origin: Arc<Origin<Proofs>>,
    proofs: Option<Proofs>,
    publisher: Publisher,
    /// Where the author is working.
    cursor: Option<Position>,
    /// What finished work will do, once each running proof has found its place in the text.
    effects: Vec<Effect<Proofs>>,
    /// Whether the document uses these files is known once it has been read.
    saved_files: Vec<PathBuf>,
    /// Before this, only the end of a run of proofs is published.
    quiet_until: Instant,
    needs_reading: bool,
    needs_proving: bool,
    needs_publishing: bool,
    is_closed: bool,
}

pub fn start(
    document: Arc<Document>,
    latest: Latest,
    overlay: Arc<Overlay>,
    settings: Settings,
    scheduler: Arc<Scheduler<Proofs>>,
) -> io::Result<Sender<Visit>> {
    let (sender, visits) = channel::<Visit>();
    let worked = sender.clone();
    let deliver = Box::new(move |effect| drop(worked.send(Box::new(|worker| worker.effects.push(effect)))));
    let mut worker = Worker {
        settings,
        publisher: Publisher::new(latest.clone()),
        document,
        overlay,
        latest,
        origin: Arc::new(Origin { scheduler, deliver }),
        proofs: None,
        cursor: None,
        effects: Vec::new(),
        saved_files: Vec::new(),
        quiet_until: Instant::now(),
        needs_reading: true,
        needs_proving: settings.prove != When::Asked,
        needs_publishing: false,
        is_closed: false,
    };
    let thread = std::thread::Builder::new().name("document".to_owned()).stack_size(STACK_BYTES);
    thread.spawn(move || {
        while !worker.is_closed {
            let _ = guarded(|| worker.turn(&visits));
        }
    })?;
    Ok(sender)
}

impl Worker {
    fn turn(&mut self, visits: &Receiver<Visit>) {
        let patience = if self.needs_reading || self.is_catching_up() {
            Duration::ZERO
        } else if self.needs_publishing {
            self.quiet_until.saturating_duration_since(Instant::now())
        } else {
            Duration::MAX
        };
        visits.recv_timeout(patience).into_iter().chain(visits.try_iter()).for_each(|visit| visit(self));
        self.catch_up(LOOKUPS_AT_ONCE);
        let is_urgent = |proofs| self.publisher.is_urgent(proofs);
        if self.needs_publishing && (Instant::now() >= self.quiet_until || self.proofs.iter().any(is_urgent)) {
            self.publish();
        }
    }

    fn is_catching_up(&self) -> bool {
        self.proofs.as_ref().is_some_and(|proofs| !proofs.is_looked_up())
    }

    /// Reads the text if it has changed, looks up at most so many results, and starts the proofs that are due.
    fn catch_up(&mut self, lookups: usize) {
        self.analysis();
        let Some(proofs) = &mut self.proofs else { return };
        proofs.look_up_more(lookups);
        if proofs.is_looked_up() {
            self.needs_publishing |= self.needs_proving || !self.effects.is_empty();
            self.effects.drain(..).for_each(|effect| drop(guarded(|| effect(proofs))));
            if std::mem::take(&mut self.needs_proving) {
                proofs.prove(None, Redo::Unfinished, self.settings.timeout);
            }
        }
    }

    /// `None` for a file that is only a part of others.
    pub fn analysis(&mut self) -> Option<Arc<Analysis>> {
        if std::mem::take(&mut self.needs_reading) && !self.is_closed {
            self.preview();
            self.read();
        }
        let saved_files = std::mem::take(&mut self.saved_files);
        self.needs_proving |= saved_files.iter().any(|file| self.uses(file));
        Some(self.proofs.as_ref()?.verdicts.analysis.clone())
    }

    /// With the effect of every earlier visit, which has also been published.
    pub fn proofs(&mut self) -> Option<&Proofs> {
        self.catch_up(usize::MAX);
        self.publish();
        self.proofs.as_ref()
    }

    pub fn verdicts(&mut self) -> Option<Verdicts> {
        Some(self.proofs()?.verdicts.clone())
    }

    pub fn steer(&mut self, action: impl FnOnce(&mut Proofs, Duration)) {
        self.catch_up(usize::MAX);
        if let Some(proofs) = &mut self.proofs {
            self.needs_publishing = true;
            action(proofs, self.settings.timeout);
            self.publish();
        }
    }

    /// Whether this version is not worth reading, as that takes long and the client has a newer one.
    pub fn is_overtaken(&self) -> bool {
        self.needs_reading && self.document.text.len() > SLOW_TEXT_BYTES && !self.latest.is(&self.document)
    }

    fn preview(&mut self) -> Option<()> {
        let (before, shown) = (&self.proofs.as_ref()?.verdicts.analysis, self.publisher.shown()?);
        let diagnostics = guarded(|| preview::diagnostics(&self.document, &self.overlay, before, shown)).ok()??;
        self.publisher.show(&self.document.uri, self.document.version, diagnostics, &self.settings);
        Some(())
    }

    fn read(&mut self) {
        let Some(notation) = self.document.notation else { return };
        let mut before = self.proofs.take();
        let heritage = before.as_mut().map_or_else(Heritage::default, Proofs::bequeath);
        // Freeing the old version takes time, and keeping it takes memory.
        before.take_if(|_| self.document.text.len() > SLOW_TEXT_BYTES);
        let analysis = Analysis::new(&self.document, notation, &self.overlay);
        let mut proofs = Proofs::new(analysis, heritage, self.origin.clone());
        proofs.cursor = self.cursor.map(|position| proofs.verdicts.analysis.offset(position));
        self.publisher.new_version(&proofs.verdicts, &self.settings);
        (self.proofs, self.needs_publishing) = (Some(proofs), true);
    }

    fn publish(&mut self) {
        if !self.is_catching_up()
            && std::mem::take(&mut self.needs_publishing)
            && let Some(proofs) = &self.proofs
        {
            let start = Instant::now();
            self.publisher.everything(proofs, &self.settings);
            // A large state is published less often, so that most of the time is left for proofs.
            self.quiet_until = Instant::now() + SHORTEST_PAUSE.max(start.elapsed() * 10);
        }
    }

    fn uses(&self, identity: &Path) -> bool {
        self.proofs.as_ref().is_some_and(|proofs| proofs.verdicts.analysis.uses(identity))
    }

    /// Takes these texts for the open documents, unless they are gone: newer ones are then on their way.
    pub fn see(&mut self, overlay: &Weak<Overlay>) {
        let Some(overlay) = overlay.upgrade() else { return };
        if let Some(own) = overlay.open.iter().find(|own| own.uri == self.document.uri) {
            self.document = own.clone();
        }
        self.overlay = overlay;
    }

    /// `cursor` is the place of the edit.
    pub fn edited(&mut self, cursor: Option<Position>) {
        self.cursor = cursor.or(self.cursor);
        self.saved_files.clear();
        (self.needs_reading, self.needs_proving) = (true, self.settings.prove == When::Typed);
    }

    pub fn other_edited(&mut self, identity: &Path) {
        if self.uses(identity) {
            self.edited(None);
        }
    }

    pub fn saved(&mut self) {
        self.needs_proving |= self.settings.prove != When::Asked;
    }

    /// Starts the proofs that are due before the next edit, which would call them off.
    pub fn start_proofs(&mut self) {
        if (self.needs_proving || !self.saved_files.is_empty()) && !self.is_overtaken() {
            self.catch_up(usize::MAX);
        }
    }

    pub fn other_saved(&mut self, identity: PathBuf) {
        self.saved_files.extend((self.settings.prove != When::Asked).then_some(identity));
    }

    /// Notices used files that have changed on disk, or by being opened or closed.
    pub fn reread_used_files(&mut self) {
        if self.proofs.as_ref().is_some_and(|own| own.verdicts.analysis.is_outdated(&self.overlay)) {
            self.needs_reading = true;
            self.saved();
        }
    }

    /// An edit that has not been read yet must not count as a change on disk, which starts proofs.
    pub fn watch(&mut self) {
        if !self.needs_reading {
            self.reread_used_files();
        }
    }

    pub fn configure(&mut self, settings: Settings) {
        if settings.timeout < std::mem::replace(&mut self.settings, settings).timeout {
            self.steer(Proofs::shorten);
        }
    }

    pub fn move_cursor(&mut self, position: Position) {
        self.cursor = Some(position);
        if let Some(proofs) = self.proofs.as_mut().filter(|_| !self.needs_reading) {
            proofs.cursor = Some(proofs.verdicts.analysis.offset(position));
            self.origin.focus(proofs.cursor);
        }
    }

    pub fn close(&mut self) {
        self.is_closed = true;
        self.proofs.take().iter_mut().for_each(Proofs::stop);
    }
}

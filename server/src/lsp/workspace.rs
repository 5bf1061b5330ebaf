//! The thread that owns every open document. It applies events in order, and then tells the client what has changed.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use tower_lsp::lsp_types::{DidChangeTextDocumentParams, Position, TextDocumentItem, Url};

use super::documents::analysis::{Analysis, Overlay};
use super::documents::document::Document;
use super::documents::project::Folders;
use super::proofs::scheduler::{Effect, Origin, Scheduler};
use super::proofs::{Proofs, Redo};
use super::settings::{Settings, When};
use super::transport;
use super::views::preview;
use super::views::publisher::Publisher;
use crate::engine::{STACK_BYTES, cores, guarded};

/// While verdicts stream in, the client hears of them at most this often.
const SHORTEST_PAUSE: Duration = Duration::from_millis(30);

/// How many results are looked up before the next keystroke gets its turn.
const LOOKUPS_AT_ONCE: usize = 100;

pub type Visit = Box<dyn FnOnce(&mut Workspace) + Send>;

pub enum Event {
    /// Changes documents or settings. A run of these is analysed once, at its end.
    Change(Visit),
    /// Runs once everything before it has been analysed. It must not read verdicts, which may be behind.
    Peek(Visit),
    /// Runs once everything before it has had all its effect, and that has been published.
    Query(Visit),
    Worked(Arc<Origin>, Effect<Proofs>),
}

pub struct Workspace {
    pub settings: Settings,
    pub folders: Folders,
    scheduler: Arc<Scheduler<Proofs>>,
    open: BTreeMap<Url, Open>,
    revisions: u64,
    /// Before this, only the end of a run of proofs is published.
    quiet_until: Instant,
}

struct Open {
    document: Document,
    proofs: Option<Proofs>,
    publisher: Publisher,
    needs_analysis: bool,
    needs_proving: bool,
    needs_publishing: bool,
}

pub fn start() -> io::Result<Sender<Event>> {
    let (sender, events) = channel();
    let worked = sender.clone();
    let deliver = Arc::new(move |origin, effect| drop(worked.send(Event::Worked(origin, effect))));
    let mut workspace = Workspace {
        settings: Settings::default(),
        folders: Folders::default(),
        scheduler: Arc::new(Scheduler::new(deliver, cores())?),
        open: BTreeMap::new(),
        revisions: 0,
        quiet_until: Instant::now(),
    };
    let thread = std::thread::Builder::new().name("workspace".to_owned()).stack_size(STACK_BYTES);
    thread.spawn(move || while guarded(|| workspace.run(&events)).is_err() {})?;
    Ok(sender)
}

impl Workspace {
    fn run(&mut self, events: &Receiver<Event>) {
        loop {
            let patience = if self.open.values().any(Open::is_catching_up) {
                Duration::ZERO
            } else if self.open.values().any(|open| open.needs_publishing) {
                self.quiet_until.saturating_duration_since(Instant::now())
            } else {
                Duration::MAX
            };
            let first = match events.recv_timeout(patience) {
                Ok(event) => Some(event),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            first.into_iter().chain(events.try_iter()).for_each(|event| self.handle(event));
            self.catch_up(LOOKUPS_AT_ONCE);
            if Instant::now() >= self.quiet_until || self.open.values().any(Open::has_news) {
                self.publish();
            }
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            Event::Change(change) => change(self),
            Event::Peek(query) => {
                self.analyse_changed();
                query(self);
            }
            Event::Query(query) => {
                self.catch_up(usize::MAX);
                self.publish();
                query(self);
            }
            Event::Worked(origin, effect) => {
                if let Some(open) = self.open.get_mut(&origin.uri).filter(|open| !open.needs_analysis)
                    && let Some(proofs) = open.proofs.as_mut().filter(|proofs| proofs.origin == origin)
                {
                    open.needs_publishing = true;
                    effect(proofs);
                }
            }
        }
    }

    /// Analyses what has changed, looks up at most so many results in each document, and starts the proofs that are due.
    fn catch_up(&mut self, lookups: usize) {
        self.analyse_changed();
        for open in self.open.values_mut() {
            let Some(proofs) = &mut open.proofs else { continue };
            proofs.look_up_more(lookups);
            if proofs.is_looked_up() && std::mem::take(&mut open.needs_proving) {
                open.needs_publishing = true;
                proofs.prove(None, Redo::Unfinished, self.settings.timeout);
            }
        }
    }

    fn analyse_changed(&mut self) {
        let changed = self.open.iter().filter(|(_, open)| open.needs_analysis).map(|(uri, _)| uri.clone());
        changed.collect::<Vec<_>>().iter().for_each(|uri| self.analyse(uri));
    }

    fn preview(&mut self, uri: &Url) -> Option<()> {
        let Open { document, proofs, publisher, .. } = self.open.get(uri)?;
        let (before, shown) = (&proofs.as_ref()?.verdicts.analysis, publisher.shown()?);
        let diagnostics = guarded(|| preview::diagnostics(document, &self.overlay(), before, shown)).ok()??;
        let open = self.open.get_mut(uri)?;
        open.publisher.show(uri, open.document.version, diagnostics);
        Some(())
    }

    fn analyse(&mut self, uri: &Url) {
        self.preview(uri);
        let Some(open) = self.open.get_mut(uri) else { return };
        open.needs_analysis = false;
        let (mut before, Some(notation)) = (open.proofs.take(), open.document.notation) else { return };
        before.iter_mut().for_each(Proofs::stop);
        self.scheduler.sweep();
        let analysis = Analysis::new(&self.open[uri].document, notation, &self.overlay());
        self.revisions += 1;
        let mut proofs = Proofs::new(analysis, self.revisions, before.as_mut(), self.scheduler.clone());
        let Some(open) = self.open.get_mut(uri) else { return };
        proofs.cursor = open.document.cursor.map(|position| proofs.verdicts.analysis.offset(position));
        open.publisher.diagnostics(&proofs.verdicts, &self.settings);
        (open.proofs, open.needs_publishing) = (Some(proofs), true);
    }

    fn publish(&mut self) {
        let (start, mut has_published, mut lenses_differ) = (Instant::now(), false, false);
        for open in self.open.values_mut().filter(|open| !open.is_catching_up()) {
            if let (true, Some(proofs)) = (std::mem::take(&mut open.needs_publishing), &open.proofs) {
                has_published = true;
                lenses_differ |= open.publisher.everything(proofs, &self.settings);
            }
        }
        if lenses_differ && self.settings.refreshes_lenses {
            transport::ask("workspace/codeLens/refresh", None);
        }
        if has_published {
            // A large state is published less often, so that most of the time is left for proofs.
            self.quiet_until = Instant::now() + SHORTEST_PAUSE.max(start.elapsed() * 10);
        }
    }

    pub fn overlay(&self) -> Overlay<'_> {
        Overlay { open: self.open.values().map(|open| &open.document).collect(), finder: &self.folders.finder }
    }

    pub fn proofs(&self, uri: &Url) -> Option<&Proofs> {
        self.open.get(uri)?.proofs.as_ref()
    }

    /// The analysis of each open document.
    pub fn analyses(&self) -> Vec<Arc<Analysis>> {
        self.open.values().filter_map(|open| Some(open.proofs.as_ref()?.verdicts.analysis.clone())).collect()
    }

    /// The identities of the files whose text comes from the client.
    pub fn open_files(&self) -> Vec<PathBuf> {
        self.open.values().filter_map(|open| open.document.identity.clone()).collect()
    }

    /// Acts on one document's proofs, or on those of all.
    pub fn steer(&mut self, uri: Option<&Url>, mut action: impl FnMut(&mut Proofs, Duration)) {
        for open in self.open.values_mut().filter(|open| uri.is_none_or(|uri| open.document.uri == *uri)) {
            if let Some(proofs) = &mut open.proofs {
                open.needs_publishing = true;
                action(proofs, self.settings.timeout);
            }
        }
        self.publish();
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let (document, needs_proving) = (Document::new(item), self.settings.prove != When::Asked);
        let (uri, proofs) = (document.uri.clone(), self.open.remove(&document.uri).and_then(|open| open.proofs));
        let publisher = Publisher::default();
        let open = Open { document, proofs, publisher, needs_analysis: true, needs_proving, needs_publishing: false };
        self.open.insert(uri, open);
        self.reread_used_files();
    }

    pub fn edit(&mut self, params: DidChangeTextDocumentParams) {
        let Some(edited) = self.open.get_mut(&params.text_document.uri) else { return };
        edited.document.version = params.text_document.version;
        params.content_changes.into_iter().for_each(|change| edited.document.edit(change));
        let identity = edited.document.identity.clone();
        for open in self.open.values_mut() {
            if open.document.uri == params.text_document.uri || open.uses(identity.as_deref()) {
                (open.needs_analysis, open.needs_proving) = (true, self.settings.prove == When::Typed);
            }
        }
    }

    pub fn save(&mut self, uri: &Url) {
        // What uses the file is only known once it is analysed.
        self.analyse_changed();
        let identity = self.open.get(uri).and_then(|open| open.document.identity.clone());
        for open in self.open.values_mut().filter(|open| open.document.uri == *uri || open.uses(identity.as_deref())) {
            open.needs_proving |= self.settings.prove != When::Asked;
        }
        self.reread_used_files();
    }

    pub fn close(&mut self, uri: &Url) {
        if let Some(mut open) = self.open.remove(uri) {
            open.proofs.iter_mut().for_each(Proofs::stop);
            self.scheduler.sweep();
            Publisher::clear(uri);
            self.reread_used_files();
        }
    }

    /// Notices files that have changed behind the documents that use them, on disk or by being opened or closed.
    pub fn reread_used_files(&mut self) {
        let overlay = self.overlay();
        let is_outdated =
            |open: &Open| open.proofs.as_ref().is_some_and(|own| own.verdicts.analysis.is_outdated(&overlay, &[]));
        let outdated: Vec<_> = self.open.values().map(is_outdated).collect();
        for (open, _) in self.open.values_mut().zip(outdated).filter(|(_, is_outdated)| *is_outdated) {
            open.needs_analysis = true;
            open.needs_proving |= self.settings.prove != When::Asked;
        }
    }

    pub fn move_cursor(&mut self, uri: &Url, position: Position) {
        let Some(open) = self.open.get_mut(uri) else { return };
        open.document.cursor = Some(position);
        if let Some(proofs) = open.proofs.as_mut().filter(|_| !open.needs_analysis) {
            proofs.cursor = Some(proofs.verdicts.analysis.offset(position));
            self.scheduler.focus(&proofs.origin, proofs.cursor);
        }
    }
}

impl Open {
    fn is_catching_up(&self) -> bool {
        self.proofs.as_ref().is_some_and(|proofs| !proofs.is_looked_up())
    }

    fn has_news(&self) -> bool {
        self.needs_publishing && self.proofs.as_ref().is_some_and(|proofs| self.publisher.is_urgent(proofs))
    }

    fn uses(&self, identity: Option<&Path>) -> bool {
        self.proofs.as_ref().zip(identity).is_some_and(|(proofs, identity)| proofs.verdicts.analysis.uses(identity))
    }
}

//! The texts of the open documents. Each change is applied in order, and passed on to the documents' workers.

use std::collections::BTreeMap;
use std::io;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::Value;
use tower_lsp::lsp_types::{DidChangeTextDocumentParams, MessageType, Position, TextDocumentItem, Url};

use super::documents::analysis::Overlay;
use super::documents::document::{Document, Latest};
use super::documents::project::Folders;
use super::proofs::Proofs;
use super::proofs::scheduler::Scheduler;
use super::settings::Settings;
use super::transport;
use super::views::publisher::Publisher;
use super::worker::{self, Visit, Worker};
use crate::engine::cores;
use crate::text::encoding;

/// Nothing that takes long is done under its lock.
#[derive(Clone)]
pub struct SharedWorkspace(Arc<Mutex<Workspace>>);

pub struct Workspace {
    pub settings: Settings,
    pub folders: Folders,
    pub overlay: Arc<Overlay>,
    scheduler: Arc<Scheduler<Proofs>>,
    open: BTreeMap<Url, Open>,
}

struct Open {
    document: Arc<Document>,
    latest: Latest,
    visits: Sender<Visit>,
}

impl Drop for Open {
    fn drop(&mut self) {
        self.latest.set(None);
        let _ = self.visits.send(Box::new(Worker::close));
    }
}

impl SharedWorkspace {
    pub fn new() -> io::Result<Self> {
        Ok(Self(Arc::new(Mutex::new(Workspace {
            settings: Settings::default(),
            folders: Folders::default(),
            overlay: Arc::default(),
            scheduler: Arc::new(Scheduler::new(cores())?),
            open: BTreeMap::new(),
        }))))
    }

    pub fn lock(&self) -> MutexGuard<'_, Workspace> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Workspace {
    /// The visit sees the documents as they are now. It is dropped if this one is not open.
    pub fn visit(&self, uri: &Url, visit: impl FnOnce(&mut Worker) + Send + 'static) {
        let (Some(open), overlay) = (self.open.get(uri), self.overlay.clone()) else { return };
        let _ = open.visits.send(Box::new(move |worker| {
            worker.see(&Arc::downgrade(&overlay));
            visit(worker);
        }));
    }

    /// Tells every worker of a change. The message does not keep the texts alive, so a busy worker holds no old ones.
    pub fn tell_all(&self, tell: impl Fn(&mut Worker, &Url) + Clone + Send + 'static) {
        for (uri, open) in &self.open {
            let (overlay, tell, uri) = (Arc::downgrade(&self.overlay), tell.clone(), uri.clone());
            let _ = open.visits.send(Box::new(move |worker| {
                worker.see(&overlay);
                tell(worker, &uri);
            }));
        }
    }

    /// Returns the old overlay, which must live until the workers have been told of the new one.
    #[must_use]
    fn renew_overlay(&mut self, opened: Option<Arc<Document>>) -> Arc<Overlay> {
        let open = self.open.values().map(|open| open.document.clone()).chain(opened).collect();
        std::mem::replace(&mut self.overlay, Arc::new(Overlay { open, finder: self.folders.finder.clone() }))
    }

    pub fn reread_used_files(&mut self) {
        let _old = self.renew_overlay(None);
        self.open.keys().for_each(|uri| self.visit(uri, Worker::reread_used_files));
    }

    pub fn configure(&mut self, options: &Value) {
        self.settings.update(options);
        self.folders.configure(options);
        let settings = self.settings;
        self.tell_all(move |worker, _| worker.configure(settings));
        self.reread_used_files();
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let document = Arc::new(Document::new(item));
        let (uri, latest) = (document.uri.clone(), Latest::new(&document));
        self.open.remove(&uri);
        let _old = self.renew_overlay(Some(document.clone()));
        let (overlay, scheduler) = (self.overlay.clone(), self.scheduler.clone());
        self.open.keys().for_each(|uri| self.visit(uri, Worker::reread_used_files));
        match worker::start(document.clone(), latest.clone(), overlay, self.settings, scheduler) {
            Ok(visits) => drop(self.open.insert(uri.clone(), Open { document, latest, visits })),
            Err(error) => transport::show(MessageType::ERROR, format!("setspec cannot open {uri}: {error}.")),
        }
        self.visit(&uri, Worker::start_proofs);
    }

    pub fn edit(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        self.change(&text_document.uri, |document| {
            document.version = text_document.version;
            content_changes.into_iter().filter_map(|change| document.edit(change)).last()
        });
    }

    /// After an edit that could not be applied, nothing is known of the client's text.
    pub fn lose(&mut self, uri: &Url, version: Option<i32>) {
        self.change(uri, |document| {
            (document.is_lost, document.version) = (true, version.unwrap_or(document.version));
            None
        });
    }

    /// `change` returns the place where it was made.
    fn change(&mut self, uri: &Url, change: impl FnOnce(&mut Document) -> Option<Position>) {
        let Some(open) = self.open.get_mut(uri) else { return };
        let cursor = change(Arc::make_mut(&mut open.document));
        open.latest.set(Some(&open.document));
        let (changed, identity) = (uri.clone(), open.document.identity.clone());
        let _old = self.renew_overlay(None);
        self.tell_all(move |worker, uri| match &identity {
            _ if *uri == changed => worker.edited(cursor),
            Some(identity) => worker.other_edited(identity),
            None => {}
        });
    }

    pub fn save(&mut self, saved: Url, text: Option<String>) {
        let document = self.open.get(&saved).map(|open| open.document.clone());
        let lost = document.as_ref().filter(|document| document.is_lost);
        if let Some(text) =
            lost.and_then(|own| text.or_else(|| Some(encoding::read(own.identity.as_ref()?).ok()?.text)))
        {
            self.change(&saved, |document| {
                document.replace(&text);
                None
            });
        }
        let identity = document.and_then(|document| document.identity.clone());
        self.tell_all(move |worker, uri| match &identity {
            _ if *uri == saved => worker.saved(),
            Some(identity) => worker.other_saved(identity.clone()),
            None => {}
        });
        self.reread_used_files();
        self.open.keys().for_each(|uri| self.visit(uri, Worker::start_proofs));
    }

    pub fn close(&mut self, uri: &Url) {
        if self.open.remove(uri).is_some() {
            Publisher::clear(uri);
            self.reread_used_files();
        }
    }

    pub fn shut_down(&mut self) {
        self.open.clear();
    }
}

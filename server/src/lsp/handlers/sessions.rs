//! The simulations that the client has open.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use setspec_solver::Cancel;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Url};

use crate::engine::Limits;
use crate::lsp::documents::analysis::Analysis;
use crate::simulator::{Session, View};

/// A client that never closes its sessions must not fill the memory.
const MOST_SESSIONS: usize = 16;

#[derive(Default)]
pub struct Simulations(Mutex<(u64, BTreeMap<u64, Arc<Simulation>>)>);

pub struct Simulation {
    pub uri: Url,
    /// Stops the request in progress, which holds the other lock.
    pub cancel: Mutex<Cancel>,
    pub live: Mutex<Live>,
}

pub struct Live {
    pub session: Session,
    /// The version of the text that the session is on.
    pub analysis: Arc<Analysis>,
    pub view: View<Location>,
}

pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Simulations {
    pub fn add(&self, simulation: Simulation) -> u64 {
        let (count, open) = &mut *locked(&self.0);
        *count += 1;
        open.insert(*count, Arc::new(simulation));
        if open.len() > MOST_SESSIONS {
            open.pop_first();
        }
        *count
    }

    pub fn get(&self, session: u64) -> Result<Arc<Simulation>> {
        locked(&self.0).1.get(&session).cloned().ok_or_else(|| Error::invalid_params("This simulation has ended."))
    }

    pub fn remove(&self, session: u64) -> Option<Arc<Simulation>> {
        locked(&self.0).1.remove(&session)
    }
}

impl Live {
    /// The error says why the session stays on an older text.
    pub fn follow(&mut self, analysis: &Arc<Analysis>, limits: &Limits) -> std::result::Result<bool, String> {
        let is_new = !Arc::ptr_eq(analysis, &self.analysis);
        if is_new {
            self.session.follow_edit(&analysis.spec, limits)?;
            self.analysis = analysis.clone();
        }
        Ok(is_new)
    }

    pub fn redraw(&mut self, limits: &Limits) {
        self.view = self.session.view(&|span| self.analysis.location(span), &limits.verdict_budget());
    }
}

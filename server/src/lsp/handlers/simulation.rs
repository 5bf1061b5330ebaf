//! `setspec/simulator/*`, as `docs/simulator.md` describes them.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use setspec_language::{FileId, Span};
use setspec_solver::Cancel;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Location, Position, Url};

use super::backend::{Backend, CancelOnDrop, compute};
use super::sessions::{Live, Simulation, locked};
use crate::engine::Limits;
use crate::lsp::documents::analysis::Analysis;
use crate::lsp::worker::Worker;
use crate::simulator::{Action, Session, View};

#[derive(Deserialize)]
pub struct OpenParams {
    uri: Url,
    name: Option<String>,
}

#[derive(Deserialize)]
pub struct SessionParams {
    session: u64,
}

#[derive(Deserialize)]
pub struct ActParams {
    session: u64,
    action: Action,
}

#[derive(Deserialize)]
pub struct ScenarioParams {
    session: u64,
    name: String,
}

#[derive(Serialize)]
pub struct Answer {
    session: u64,
    #[serde(flatten)]
    view: View<Location>,
}

#[derive(Serialize)]
pub struct SavedScenario {
    name: String,
    version: i32,
    position: Position,
    text: String,
}

impl Backend {
    async fn text_if_open(&self, uri: Url) -> Result<(Option<Arc<Analysis>>, Duration)> {
        Ok((self.ask(&uri, Worker::analysis).await?, self.settings().timeout))
    }

    async fn text_of(&self, uri: Url) -> Result<(Arc<Analysis>, Duration)> {
        let (analysis, timeout) = self.text_if_open(uri).await?;
        Ok((analysis.ok_or_else(|| Error::invalid_params("The machine's file is not open."))?, timeout))
    }

    pub async fn open_simulation(&self, OpenParams { uri, name }: OpenParams) -> Result<Answer> {
        let (analysis, timeout) = self.text_of(uri.clone()).await?;
        let request = CancelOnDrop(Cancel::default());
        let limits = Limits::new(timeout, request.0.clone());
        let opening = compute(move || {
            let mut session = Session::open(&analysis.spec, name.as_deref(), &limits).map_err(Error::invalid_params)?;
            let view = session.view(&|span| analysis.location(span), &limits.verdict_budget());
            Ok(Live { session, analysis, view })
        });
        let live = opening.await??;
        let view = live.view.clone();
        Ok(Answer {
            session: self.simulations.add(Simulation { uri, cancel: Mutex::default(), live: live.into() }),
            view,
        })
    }

    pub async fn act_in_simulation(&self, ActParams { session, action }: ActParams) -> Result<Answer> {
        let simulation = self.simulations.get(session)?;
        let [acting, drawing] = [(); 2].map(|()| CancelOnDrop(Cancel::default()));
        *locked(&simulation.cancel) = acting.0.clone();
        let (analysis, timeout) = self.text_if_open(simulation.uri.clone()).await?;
        let [limits, drawing_limits] = [&acting, &drawing].map(|request| Limits::new(timeout, request.0.clone()));
        compute(move || {
            let mut live = locked(&simulation.live);
            // The author may close the file and go on with the panel.
            let followed = analysis.map_or(Ok(false), |analysis| live.follow(&analysis, &limits));
            if followed == Ok(true) || !matches!(action, Action::Replay) {
                live.session.act(action, &limits.verdict_budget());
                // A walk that was stopped is still worth seeing.
                *locked(&simulation.cancel) = drawing_limits.cancel.clone();
                live.redraw(&drawing_limits);
            }
            let mut view = live.view.clone();
            if let Err(reason) = followed {
                view.warn(reason);
            }
            Answer { session, view }
        })
        .await
    }

    pub async fn save_simulation(&self, ScenarioParams { session, name }: ScenarioParams) -> Result<SavedScenario> {
        let simulation = self.simulations.get(session)?;
        let request = CancelOnDrop(Cancel::default());
        *locked(&simulation.cancel) = request.0.clone();
        let (analysis, timeout) = self.text_of(simulation.uri.clone()).await?;
        let limits = Limits::new(timeout, request.0.clone());
        let saving = compute(move || {
            let mut live = locked(&simulation.live);
            if live.follow(&analysis, &limits).map_err(|reason| format!("The scenario was not saved. {reason}"))? {
                live.redraw(&limits);
            }
            let insertion = live.session.scenario(&name, &limits, &limits.verdict_budget())?;
            let position = analysis.range(Span::new(FileId::ROOT, insertion.offset..insertion.offset)).start;
            Ok(SavedScenario { name: insertion.name, version: analysis.version, position, text: insertion.text })
        });
        saving.await?.map_err(|message: String| Error::invalid_params(message))
    }

    pub async fn stop_simulation(&self, SessionParams { session }: SessionParams) {
        if let Ok(simulation) = self.simulations.get(session) {
            locked(&simulation.cancel).cancel();
        }
    }

    pub async fn close_simulation(&self, SessionParams { session }: SessionParams) {
        if let Some(simulation) = self.simulations.remove(session) {
            locked(&simulation.cancel).cancel();
        }
    }
}

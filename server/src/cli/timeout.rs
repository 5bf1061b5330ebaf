//! The option that every command that proves has.

use std::time::Duration;

use clap::Args;
use setspec_solver::Cancel;

use crate::engine::{self, Limits};

#[derive(Args)]
pub struct Timeout {
    /// The time limit for each result
    #[arg(long, value_name = "SECONDS", default_value_t = engine::DEFAULT_TIMEOUT_SECONDS, value_parser = seconds)]
    timeout: f64,
}

impl Timeout {
    pub fn limits(&self) -> Limits {
        Limits::new(engine::timeout(self.timeout).unwrap_or(Duration::ZERO), Cancel::default())
    }
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| engine::timeout(seconds).is_some()).ok_or("give a number of seconds above 0")
}

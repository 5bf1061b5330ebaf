//! The real binary, used as a terminal and an editor use it.

mod assumptions;
mod authoring;
mod check;
mod client;
mod editing;
mod explanations;
mod export;
mod files;
mod fixtures;
mod formatting;
mod imports;
mod limits;
mod manual;
mod proving;
mod reports;
mod robustness;
mod scenarios;
mod simulator;
mod solutions;
mod statistics;
mod terminal;
mod vacuity;
mod verdicts;
mod walks;
mod watching;

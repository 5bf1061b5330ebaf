//! Problems as SMT-LIB scripts in cvc5's theory of finite sets.
//!
//! cvc5 has no intervals and no infinite sets. So `rewrite` turns what is said of them into arithmetic on members, and
//! `sets` declares a set for an interval only where it is counted or is a value.

mod forms;
mod formulas;
pub mod horn;
mod rewrite;
mod script;
mod sets;

pub use script::{script, string_literal};

/// A part of the script, or what cvc5's theory lacks.
type Written = Result<String, String>;

fn call(function: &str, args: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = format!("({function}");
    args.into_iter().for_each(|arg| text.extend([" ", arg.as_ref()]));
    text + ")"
}

/// An operator that takes two or more arguments, on any number.
fn chain(function: &str, neutral: &str, mut args: Vec<String>) -> String {
    if args.len() > 1 { call(function, args) } else { args.pop().unwrap_or_else(|| neutral.to_owned()) }
}

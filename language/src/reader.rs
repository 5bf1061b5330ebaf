//! All that the rest of the product knows of a notation.

use std::path::Path;

use setspec_solver::Sort;

use crate::excerpt::Excerpt;
use crate::help::{BuiltIn, Completions, Description, Word, is_value};
use crate::print::Dialect;
use crate::{Condition, Diagnostic, Edit, Expr, Fix, Loader, Machine, Span, Specification, Symbol};

pub(crate) type TypedIn = Result<Expr, Box<Diagnostic>>;
pub type Formatter = fn(&str, Spelling) -> Result<String, Box<Diagnostic>>;

/// Only the first two methods are needed. Navigation, rename and hovers on names come from the index that `read` fills.
pub(crate) trait Reader: Sync {
    fn profile(&self) -> &'static Profile;

    /// Fills a specification whose root file is loaded, and gives the way to print its values.
    fn read(&self, spec: &mut Specification, loader: &mut dyn Loader) -> Box<dyn Dialect>;

    /// Reads what an author types into a simulator. `None` where that is written in `.sets`.
    fn typed_in(&self, _: &Specification, _: Option<&Machine>, _text: &str, _expected: &Sort) -> Option<TypedIn> {
        None
    }

    /// The tokens and comments of a root file, in order. They bring signature help and folding comments.
    fn words(&self, _text: &str) -> Vec<Word> {
        Vec::new()
    }

    /// One insertion, after the machine's last invariant.
    fn add_invariants(&self, _: &Specification, _place: Span, _formulas: &[String]) -> Option<Edit> {
        None
    }

    /// What is enough to read for the diagnostics of an edit.
    fn excerpt(&self, _before: &str, _after: &str) -> Option<Excerpt> {
        None
    }

    fn built_ins(&self) -> &'static [BuiltIn] {
        &[]
    }

    fn complete(&self, list: &mut Completions) {
        list.symbols(is_value, false);
    }

    /// What stands before a symbol's name in a hover.
    fn declaring_word(&self, _: &Symbol) -> &'static str {
        ""
    }

    /// A name as it must be typed.
    fn spell(&self, name: &str) -> String {
        name.to_owned()
    }

    fn describe_operator(&self, _: &Specification, _offset: usize) -> Option<Description> {
        None
    }

    fn expand_abbreviation(&self, _: &Specification, _offset: usize) -> Option<Edit> {
        None
    }

    fn guards(&self, _: &Specification, _: &Condition) -> Vec<Fix> {
        Vec::new()
    }
}

/// The plain facts about a notation. Endings are in lower case, without the dot.
#[non_exhaustive]
pub struct Profile {
    pub endings: &'static [&'static str],
    /// Those of its endings that other languages use too.
    pub shared_endings: &'static [&'static str],
    /// Whether a text under one of those is its own, where that can be told.
    pub recognises: Option<fn(&str) -> bool>,
    /// Whether its files belong to other tools. A search of a folder reads them only when asked to, and an editor
    /// gets no colours or folds for them.
    pub is_guest: bool,
    /// Of files that only make sense as parts of others.
    pub part_endings: &'static [&'static str],
    /// Of its files that cannot be read yet, each with a word that they contain.
    pub unsupported: &'static [(&'static str, &'static str)],
    /// What editors call it.
    pub language_id: &'static str,
    /// How it writes `<=` on integers.
    pub at_most: &'static str,
    /// What stands before and after a set in the term for its size.
    pub size_of: [&'static str; 2],
    /// What to do about a counterexample that [only passes the largest integer](Specification::without_integer_limits).
    pub overflow_advice: &'static str,
    pub formatter: Option<Formatter>,
    /// Where invariants can be added to its machines.
    pub phrases: Option<Phrases>,
    /// Whether a run of the simulator can be saved in its files.
    pub saves_scenarios: bool,
    /// Whether a variable that an operation does not mention stays as it is, which is worth a hint.
    pub(crate) has_implicit_frames: bool,
    /// Whether the author names the initialisation.
    pub(crate) names_init: bool,
}

/// How a notation writes the parts of an invariant in which `.sets` and B differ.
#[non_exhaustive]
pub struct Phrases {
    pub member: &'static str,
    pub not_member: &'static str,
    /// What stands between a record and the name of a field.
    pub field: &'static str,
    /// A name as it is written.
    pub name: fn(&str) -> String,
    /// That a name has this truth value.
    pub is_truth: fn(&str, bool) -> String,
    /// From names with their types, and a formula.
    pub for_all: fn(&[(&str, &str)], &str) -> String,
}

impl Profile {
    pub(crate) const PLAIN: Self = Self {
        endings: &[],
        shared_endings: &[],
        recognises: None,
        is_guest: false,
        part_endings: &[],
        unsupported: &[],
        language_id: "",
        at_most: "<=",
        size_of: ["card(", ")"],
        overflow_advice: "",
        formatter: None,
        phrases: None,
        saves_scenarios: false,
        has_implicit_frames: false,
        names_init: false,
    };
}

pub(crate) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    #[default]
    AsWritten,
    Ascii,
    Unicode,
}

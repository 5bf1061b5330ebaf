//! A generated machine. A development is a list of them, in which each links only to earlier ones.

use crate::oracles::node::{Node, form, name};

#[derive(Clone, Default)]
pub struct Machine {
    pub name: String,
    pub links: Vec<Link>,
    pub parameters: Vec<Declared>,
    pub constraints: Vec<Node>,
    /// With its deferred set, if it has one.
    pub constants: Vec<Declared>,
    pub properties: Vec<Node>,
    pub variables: Vec<Declared>,
    pub invariants: Vec<Node>,
    pub assertions: Vec<Node>,
    pub initialisation: Option<Node>,
    pub operations: Vec<Operation>,
}

#[derive(Clone)]
pub struct Link {
    pub clause: &'static str,
    /// With its dot.
    pub prefix: &'static str,
    /// A position in the development.
    pub target: usize,
    pub arguments: Vec<Node>,
    /// With their prefix. Under `EXTENDS` these are all.
    pub promoted: Vec<String>,
}

/// The sort of a set parameter or a deferred set, beside those of [`Node::Form`]. A machine has at most one.
pub const CARRIER: char = 'C';
/// The sort of a parameter that is only multiplied, so that its type is the reader's guess.
pub const FACTOR: char = 'F';

#[derive(Clone)]
pub struct Declared {
    pub name: String,
    pub sort: char,
    /// The set that the text says it is in, if it says so.
    pub domain: Option<Node>,
}

#[derive(Clone)]
pub struct Operation {
    pub name: String,
    pub inputs: Vec<Declared>,
    pub output: Option<String>,
    pub precondition: Vec<Node>,
    pub body: Node,
}

impl Machine {
    pub fn declarations(&self) -> impl Iterator<Item = &Declared> {
        self.parameters.iter().chain(&self.constants).chain(&self.variables)
    }

    pub fn carrier(&self) -> Option<&Declared> {
        self.declarations().find(|own| own.sort == CARRIER)
    }
}

impl Operation {
    /// The name that it returns, if that is all it does.
    pub fn returned(&self) -> Option<&str> {
        let Node::Form("$v := $i", _, parts) = &self.body else { return None };
        let Node::Name(name) = &parts[1] else { return None };
        (self.output.is_some() && self.precondition.is_empty()).then_some(name)
    }
}

impl Link {
    pub fn includes(&self) -> bool {
        matches!(self.clause, "INCLUDES" | "EXTENDS")
    }
}

/// The conjuncts that give the names their sets.
pub fn typing(declarations: &[Declared]) -> Vec<Node> {
    declarations.iter().filter_map(|own| Some(form("($i : $s)", [name(&own.name), own.domain.clone()?]))).collect()
}

//! The instances that a machine's links give, and what each name means in each of them.

use super::machine::{CARRIER, Declared, Link, Machine, Operation};
use crate::oracles::node::{Node, name};

pub const ROOT: usize = 0;

pub struct Instance<'m> {
    pub machine: &'m Machine,
    /// All the prefixes on the way to it.
    prefix: String,
    /// The instance that includes it or, failing that, was the first to see or use it.
    origin: Option<(usize, &'m Link)>,
    /// The instance at the end of each link.
    pub linked: Vec<usize>,
    /// Where its declarations start in [`System::cells`].
    pub first_cell: usize,
    /// The names that it may mention, its own first, with their cells.
    pub scope: Vec<(String, usize)>,
}

/// An operation under the name that some instance knows it by.
pub struct Callee<'m> {
    pub name: String,
    pub instance: usize,
    pub operation: &'m Operation,
}

pub struct System<'m> {
    /// An instance comes after the one that includes it.
    pub instances: Vec<Instance<'m>>,
    /// Each instance after those that it links to, which is the order of initialisation.
    pub order: Vec<usize>,
    /// Every parameter, constant and variable, with its instance.
    pub cells: Vec<(usize, &'m Declared)>,
}

impl<'m> System<'m> {
    /// `None` if two instances have one name, which B forbids.
    pub fn new(library: &'m [Machine], root: &'m Machine) -> Option<Self> {
        let mut system = Self { instances: Vec::new(), order: Vec::new(), cells: Vec::new() };
        system.add(library, root, String::new(), None)?;
        // Later machines first, so that whatever includes a machine is there before that is looked for.
        for target in (0..library.len()).rev() {
            for from in 0..system.instances.len() {
                let links = system.instances[from].machine.links.iter().enumerate();
                for (at, link) in links.filter(|(_, link)| link.target == target && !link.includes()) {
                    system.instances[from].linked[at] = match system.shared(from, link, &library[target]) {
                        Some(found) => found,
                        None => system.add(library, &library[target], link.prefix.to_owned(), Some((from, link)))?,
                    };
                }
            }
        }
        system.visit(ROOT);
        Some(system)
    }

    fn add(
        &mut self,
        library: &'m [Machine],
        machine: &'m Machine,
        prefix: String,
        origin: Option<(usize, &'m Link)>,
    ) -> Option<usize> {
        if self.named(&prefix, machine).is_some() {
            return None;
        }
        let (own, first_cell, linked) = (self.instances.len(), self.cells.len(), vec![ROOT; machine.links.len()]);
        self.instances.push(Instance { machine, prefix: prefix.clone(), origin, linked, first_cell, scope: vec![] });
        self.cells.extend(machine.declarations().map(|declared| (own, declared)));
        for (at, link) in machine.links.iter().enumerate().filter(|(_, link)| link.includes()) {
            let prefix = format!("{prefix}{}", link.prefix);
            self.instances[own].linked[at] = self.add(library, &library[link.target], prefix, Some((own, link)))?;
        }
        Some(own)
    }

    fn named(&self, prefix: &str, machine: &Machine) -> Option<usize> {
        self.instances.iter().position(|own| own.prefix == prefix && own.machine.name == machine.name)
    }

    /// What is seen or used is the instance that the nearest machine on the way includes under that name, as it is in
    /// that machine's own file. Otherwise it is the one instance of that name, which all share.
    fn shared(&self, from: usize, link: &Link, machine: &Machine) -> Option<usize> {
        let beside = |at: usize| self.named(&format!("{}{}", self.instances[at].prefix, link.prefix), machine);
        let mut way = std::iter::successors(Some(from), |at| Some(self.instances[*at].origin?.0));
        way.find_map(|at| beside(at).filter(|found| self.includes(at, *found)))
            .or_else(|| self.named(link.prefix, machine))
            .or_else(|| beside(from).filter(|_| link.clause == "USES"))
    }

    fn visit(&mut self, at: usize) {
        if self.order.contains(&at) {
            return;
        }
        self.instances[at].linked.clone().into_iter().for_each(|next| self.visit(next));
        self.order.push(at);
        let mut scope = self.exports(at, "", true);
        for (link, next) in self.links(at).filter(|(link, _)| !link.includes()) {
            scope.extend(self.exports(next, link.prefix, link.clause == "USES"));
        }
        self.instances[at].scope = scope;
    }

    fn exports(&self, at: usize, prefix: &str, with_parameters: bool) -> Vec<(String, usize)> {
        let Instance { machine, first_cell, .. } = self.instances[at];
        let own = machine.declarations().zip(first_cell..).map(|(own, cell)| (format!("{prefix}{}", own.name), cell));
        let included = self.links(at).filter(|(link, _)| link.includes());
        own.skip(if with_parameters { 0 } else { machine.parameters.len() })
            .chain(included.flat_map(|(link, next)| self.exports(next, &format!("{prefix}{}", link.prefix), false)))
            .collect()
    }

    pub fn links(&self, at: usize) -> impl Iterator<Item = (&'m Link, usize)> {
        self.instances[at].machine.links.iter().zip(self.instances[at].linked.iter().copied())
    }

    pub fn includer(&self, at: usize) -> Option<(usize, &'m Link)> {
        self.instances[at].origin.filter(|(_, link)| link.includes())
    }

    /// At any depth.
    pub fn includes(&self, outer: usize, inner: usize) -> bool {
        self.includer(inner).is_some_and(|(next, _)| next == outer || self.includes(outer, next))
    }

    pub fn reaches(&self, from: usize, to: usize) -> bool {
        from == to || self.links(from).any(|(_, next)| self.reaches(next, to))
    }

    /// Whether it is seen, or lies behind something seen, and is no part of the root. An included machine runs only
    /// with the one that includes it.
    pub fn may_have_run(&self, at: usize) -> bool {
        let mut links = (0..self.instances.len()).flat_map(|from| self.links(from));
        let outermost =
            |own| std::iter::successors(Some(own), |own| Some(self.includer(*own)?.0)).last().unwrap_or(own);
        let leads_here = |seen| {
            outermost(seen) != ROOT
                && (0..self.instances.len())
                    .any(|own| self.reaches(outermost(seen), own) && outermost(own) == outermost(at))
        };
        outermost(at) != ROOT && links.any(|(link, next)| link.clause == "SEES" && leads_here(next))
    }

    /// Whether it links to an instance that another machine includes with a set for a parameter.
    pub fn reaches_set_argument(&self, at: usize) -> bool {
        let has_set = |own: usize| self.instances[own].machine.parameters.iter().any(|own| own.sort == CARRIER);
        let is_narrowed = |own: usize| has_set(own) && self.includer(own).is_some() && !self.includes(at, own);
        (0..self.instances.len()).any(|own| own != at && self.reaches(at, own) && is_narrowed(own))
    }

    /// Whether its invariant mentions a variable of a machine that is no part of it.
    pub fn constrains_outsider(&self, at: usize) -> bool {
        let names = self.instances[at].machine.invariants.iter().flat_map(Node::free_names);
        let variables = names.filter_map(|name| self.cell(at, name)).filter(|cell| self.is_variable(*cell));
        variables.map(|cell| self.cells[cell].0).any(|owner| owner != at && !self.includes(at, owner))
    }

    /// The instance whose deferred set is this one's set parameter; `None` if that is given some integers.
    pub fn owner_of_carrier(&self, at: usize) -> Option<usize> {
        match self.includer(at).filter(|_| self.instances[at].machine.carrier().is_some_and(|own| own.name == "S")) {
            Some((outer, link)) => {
                let passed = self.instances[outer].machine.carrier().filter(|own| link.arguments[0] == name(&own.name));
                passed.and_then(|_| self.owner_of_carrier(outer))
            }
            None => Some(at),
        }
    }

    pub fn cell(&self, at: usize, name: &str) -> Option<usize> {
        self.instances[at].scope.iter().find(|(own, _)| own == name).map(|(_, cell)| *cell)
    }

    pub fn is_variable(&self, cell: usize) -> bool {
        let Instance { machine, first_cell, .. } = self.instances[self.cells[cell].0];
        cell >= first_cell + machine.parameters.len() + machine.constants.len()
    }

    /// Its own operations and those that it promotes.
    pub fn operations(&self, at: usize, prefix: &str) -> Vec<Callee<'m>> {
        let own = self.instances[at].machine.operations.iter();
        let own = own.map(|operation| Callee { name: operation.name.clone(), instance: at, operation });
        let promoted = self.links(at).filter(|(link, _)| link.includes()).flat_map(|(link, next)| {
            self.operations(next, link.prefix).into_iter().filter(|callee| link.promoted.contains(&callee.name))
        });
        own.chain(promoted).map(|callee| Callee { name: format!("{prefix}{}", callee.name), ..callee }).collect()
    }

    pub fn callees(&self, at: usize) -> Vec<Callee<'m>> {
        self.links(at).flat_map(|(link, next)| self.operations(next, link.prefix)).collect()
    }
}

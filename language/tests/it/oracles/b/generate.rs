//! Random developments. Each machine is drafted and revised until the interpreter finds nothing wrong with it, and
//! only then may later ones link to it. The drafts on the way are the near misses.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::actions::{Signature, Targets};
use super::draft::{declarations, links};
use super::explore::{CONTEXT, Findings, INITIALISATION, explore};
use super::machine::{CARRIER, Declared, Machine, typing};
use super::run::{PARALLEL, SEQUENCE};
use super::system::{ROOT, System};
use crate::oracles::grammar::{BOTH, Grammar};
use crate::oracles::node::{Node, form, name};

const DRAFTS: usize = 4;
const REVISIONS: usize = 4;

pub struct Case {
    /// How many machines of the library there were before it. If nothing is broken, it is the next.
    pub position: usize,
    pub machine: Machine,
    pub findings: Findings,
}

impl Case {
    /// The steps and assertions that are broken, and [`CONTEXT`].
    pub fn broken_items(&self) -> BTreeSet<&str> {
        self.findings.broken.iter().filter_map(|own| own.split('/').next()).collect()
    }
}

pub struct Development {
    pub library: Vec<Machine>,
    pub cases: Vec<Case>,
}

impl Development {
    pub fn generate(rng: &mut Rng) -> Self {
        let mut development = Self { library: Vec::new(), cases: Vec::new() };
        let has_state = rng.u32(..10) > 2;
        for links in links(rng) {
            let is_added = (0..DRAFTS).any(|_| {
                let machine = declarations(&development.library, links.clone(), has_state, rng);
                let author = machine.and_then(|own| Author::new(&development.library, own, rng.fork()));
                author.is_some_and(|author| development.revise(author))
            });
            if !is_added {
                break;
            }
        }
        development
    }

    fn revise(&mut self, mut author: Author) -> bool {
        for _ in 0..REVISIONS {
            let findings = explore(&System::new(&self.library, &author.machine).unwrap());
            let case = Case { position: self.library.len(), machine: author.machine.clone(), findings };
            let (broken, has_states) = (case.broken_items(), case.findings.has_states);
            if broken.is_empty() && has_states {
                self.library.push(author.machine);
                self.cases.push(case);
                return true;
            }
            let (is_lost, count) = (broken.contains(CONTEXT) || broken.is_empty(), broken.len());
            broken.into_iter().rev().for_each(|item| author.rewrite(item));
            // The more machines a draft may link to, the more it has to teach.
            let percent = 10 + 30 * case.position as u32;
            if count > 0 && author.grammar.chance(if count == 1 { percent } else { percent / 2 }) {
                self.cases.push(case);
            }
            if is_lost {
                break;
            }
        }
        false
    }
}

/// Writes the formulas and operations of a machine that has its links and declarations.
struct Author {
    machine: Machine,
    grammar: Grammar,
    targets: Targets,
}

impl Author {
    fn new(library: &[Machine], mut machine: Machine, rng: Rng) -> Option<Self> {
        let (bare, mut grammar) = (machine.clone(), Grammar::new(rng, false));
        let system = System::new(library, &bare)?;
        let scope = &system.instances[ROOT].scope;
        // What the root makes of a sort that is declared in some instance.
        let sort_here = |at, sort| match (sort, system.owner_of_carrier(at)) {
            ('m', None) => Some('i'),
            ('m', Some(owner)) => (owner == ROOT).then_some('m'),
            _ => (sort != CARRIER).then_some(sort),
        };
        let is_plain = |(name, cell): &&(String, usize)| {
            system.cells[*cell].0 == ROOT || scope.iter().all(|other| other.0 != *name || other.1 == *cell)
        };
        let visible = |wanted: &dyn Fn(usize) -> bool| -> Vec<_> {
            let entries = scope.iter().filter(is_plain).filter(|(_, cell)| wanted(*cell));
            let sort = |cell: usize| sort_here(system.cells[cell].0, system.cells[cell].1.sort);
            entries.filter_map(|(name, cell)| Some((name.clone(), sort(*cell)?))).collect()
        };
        let is_only_seen = |cell: usize| {
            let at = system.cells[cell].0;
            at != ROOT
                && !system.includes(ROOT, at)
                && system.links(ROOT).all(|own| own.1 != at || own.0.clause != "USES")
        };

        grammar.names = visible(&|cell| cell < bare.parameters.len());
        machine.constraints = clause(&mut grammar, &bare, &bare.parameters, 20);
        grammar.names = visible(&|cell| !system.is_variable(cell));
        machine.properties = clause(&mut grammar, &bare, &bare.constants, if bare.links.is_empty() { 30 } else { 85 });
        let constants = grammar.names.clone();
        // B keeps seen variables out of an invariant, but real machines do not.
        let with_seen = grammar.chance(25);
        grammar.names.extend(visible(&|cell| system.is_variable(cell) && (with_seen || !is_only_seen(cell))));
        machine.invariants = clause(&mut grammar, &bare, &bare.variables, if bare.links.is_empty() { 40 } else { 85 });
        if !bare.links.is_empty() && grammar.names.len() > constants.len() && grammar.chance(20) {
            machine.invariants.push(claim(&mut grammar));
        }
        grammar.names = [constants, visible(&|cell| system.is_variable(cell))].concat();

        let mut targets = Targets { variables: bare.variables.clone(), links: Vec::new() };
        // B forbids changing another machine's variable, or a machine that is only seen. Both are proved again.
        let trespasses = grammar.chance(8);
        let foreign = visible(&|cell| system.is_variable(cell) && system.cells[cell].0 != ROOT);
        let foreign = grammar.rng.choice(foreign).filter(|(_, sort)| trespasses && *sort == 'i');
        targets.variables.extend(foreign.map(|(name, sort)| Declared { name, sort, domain: None }));
        for (position, (link, at)) in system.links(ROOT).enumerate() {
            let callees = system.operations(at, link.prefix);
            let promotes = |_: &String| link.clause == "EXTENDS" || link.includes() && grammar.chance(40);
            machine.links[position].promoted = callees.iter().map(|own| own.name.clone()).filter(promotes).collect();
            let signatures = callees.into_iter().filter_map(|callee| {
                let has_output = callee.operation.output.is_some();
                let is_query = has_output && matches!(callee.operation.body, Node::Form("$v := $i", ..));
                let inputs = callee.operation.inputs.iter().map(|own| sort_here(callee.instance, own.sort));
                let returned = callee.operation.returned().and_then(|name| system.cell(callee.instance, name));
                let returns = visible(&|cell| Some(cell) == returned).pop().map(|(name, _)| name);
                let signature =
                    Signature { name: callee.name, inputs: inputs.collect::<Option<_>>()?, has_output, returns };
                (link.includes() || is_query || trespasses).then_some(signature)
            });
            targets.links.push(signatures.collect());
        }

        let has_state = (0..system.cells.len()).any(|cell| system.is_variable(cell));
        let assertions = grammar.rng.usize(..if has_state { 2 } else { 3 });
        machine.assertions = (0..assertions).map(|_| claim(&mut grammar)).collect();
        let mut author = Self { machine, grammar, targets };
        author.rewrite(INITIALISATION);
        for letter in ["a", "b", "c"].iter().take(if has_state { author.grammar.rng.usize(2..4) } else { 0 }) {
            author.add_operation(format!("op{}{letter}", library.len()));
        }
        Some(author)
    }

    fn add_operation(&mut self, label: String) {
        let carrier = self.machine.carrier().map(|own| own.name.as_str());
        let operation = self.grammar.operation(label, &self.targets, carrier);
        self.machine.operations.push(operation);
    }

    /// Replaces a step or an assertion, or drops it.
    fn rewrite(&mut self, item: &str) {
        if item == INITIALISATION {
            self.machine.initialisation = self.initialisation();
        } else if let Some(number) = item.strip_prefix("assertion") {
            self.machine.assertions.remove(number.parse::<usize>().unwrap() - 1);
            self.machine.assertions.extend(self.grammar.chance(40).then(|| claim(&mut self.grammar)));
        } else if let Some(at) = self.machine.operations.iter().position(|own| own.name == item) {
            let label = self.machine.operations.remove(at).name;
            if self.grammar.chance(70) {
                self.add_operation(label);
            }
        } else if self.machine.links.iter().any(|link| link.promoted.iter().any(|own| own == item)) {
            for link in self.machine.links.iter_mut().filter(|link| link.includes()) {
                link.clause = "INCLUDES";
                link.promoted.retain(|own| own != item);
            }
        }
    }

    fn initialisation(&mut self) -> Option<Node> {
        let (grammar, variables) = (&mut self.grammar, &self.machine.variables);
        let all = grammar.names.clone();
        grammar.names.retain(|(name, _)| variables.iter().all(|own| own.name != *name));
        let others = Targets { variables: Vec::new(), links: self.targets.links.clone() };
        let call = grammar.chance(15).then(|| grammar.call(&others)).flatten();
        let start = |own: &Declared| {
            // Otherwise few gluing invariants would be established.
            let is_known = |node: &&Node| grammar.names.iter().any(|(other, _)| **node == name(other));
            let glued = self.machine.invariants.iter().find_map(|conjunct| match conjunct {
                Node::Form("($i = $i)" | "($i <= $i)", _, sides) if sides.contains(&name(&own.name)) => {
                    sides.iter().find(is_known).cloned()
                }
                _ => None,
            });
            match glued.filter(|_| grammar.chance(70)) {
                Some(other) => form("$v := $i", [name(&own.name), other]),
                None => grammar.set(own, false),
            }
        };
        let own = variables.iter().map(start).reduce(|a, b| form(PARALLEL, [a, b]));
        grammar.names = all;
        call.into_iter().chain(own).reduce(|a, b| form(if grammar.rng.bool() { SEQUENCE } else { PARALLEL }, [a, b]))
    }
}

/// The typing of some declarations, and perhaps more about one of them.
fn clause(grammar: &mut Grammar, machine: &Machine, declarations: &[Declared], percent: u32) -> Vec<Node> {
    let mut conjuncts = typing(declarations);
    for own in declarations {
        if let ('m', Some(carrier)) = (own.sort, machine.carrier())
            && (own.domain.is_none() || grammar.chance(20))
        {
            // It is well defined only while the set is a whole type.
            let image = form("($s * {1})($m)", [name(&carrier.name), name(&own.name)]);
            conjuncts.push(form("($i = $i)", [image, Node::Number(1)]));
        }
    }
    let subject = grammar.rng.choice(declarations).filter(|_| grammar.chance(percent));
    conjuncts.extend(subject.map(|own| match own.sort == 'i' && grammar.chance(80) {
        true => grammar.comparison(name(&own.name)),
        false => claim(grammar),
    }));
    conjuncts
}

/// A predicate that is one conjunct.
fn claim(grammar: &mut Grammar) -> Node {
    match grammar.name('i').filter(|_| grammar.chance(50)) {
        Some(subject) => grammar.comparison(subject),
        None => {
            std::iter::repeat_with(|| grammar.formula('p', 2)).find(|own| !matches!(own, Node::Form(BOTH, ..))).unwrap()
        }
    }
}

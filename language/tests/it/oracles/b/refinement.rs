//! Chains of refinements, against a search through all glued states for a step that the level above cannot match.

use fastrand::Rng;

use super::actions::Targets;
use super::machine::{Declared, Machine, Operation, typing};
use super::print::{Style, print};
use super::run::{Runner, SEQUENCE};
use super::system::{ROOT, System};
use crate::oracles::evaluate::{Frame, Value};
use crate::oracles::grammar::Grammar;
use crate::oracles::node::{Node, form, holes, name, range};
use crate::oracles::{Files, Tally};

const STEPS: [&str; 2] = ["INITIALISATION", "op"];

/// The top first. Each has one operation, `r <-- op(n)`, and an invariant that may name the variables above it.
struct Chain {
    levels: Vec<Machine>,
    /// Whether the last level leaves its operation out, which is then that of the level above.
    inherits: bool,
}

fn variable(name: String) -> Declared {
    Declared { name, sort: 'i', domain: Some(range(0, 2)) }
}

fn renamed(node: &Node, names: &[(String, String)]) -> Node {
    match node {
        Node::Name(own) => {
            let (stem, suffix) = own.split_at(own.find('$').unwrap_or(own.len()));
            names.iter().find(|(old, _)| old == stem).map_or(node.clone(), |(_, new)| name(&format!("{new}{suffix}")))
        }
        Node::Form(template, bound, parts) => {
            Node::Form(template, bound.clone(), parts.iter().map(|own| renamed(own, names)).collect())
        }
        _ => node.clone(),
    }
}

impl Grammar {
    /// Mostly a substitution that does less, and now and then one that does something else.
    fn narrowed(&mut self, node: &Node) -> Node {
        let Node::Form(template, bound, parts) = node else { return node.clone() };
        match (*template, parts.as_slice(), self.rng.u32(..100)) {
            ("$v := $i", [target, _], 0..6) | ("$v :: $s", [target, _], 0..40) => {
                form("$v := $i", [target.clone(), Node::Number(self.rng.i64(0..3))])
            }
            ("$v := $i", [target, _], 6..9) => form("$v :: $s", [target.clone(), range(0, 1)]),
            ("CHOICE $a OR $a END", _, side @ 0..50) => self.narrowed(&parts[side as usize % 2]),
            ("SELECT $p THEN $a END" | "ASSERT $p THEN $a END", [_, body], 0..30) => self.narrowed(body),
            ("ANY @0 WHERE @0 : $S & $p THEN $a END", [_, _, body], 0..40) => {
                let parts = vec![Node::Number(self.rng.i64(0..3)), self.narrowed(body)];
                Node::Form("LET @0 BE @0 = $I IN $a END", bound.clone(), parts)
            }
            _ => {
                let sorts = holes(template);
                let part = |(own, sort): (&Node, char)| if sort == 'a' { self.narrowed(own) } else { own.clone() };
                Node::Form(template, bound.clone(), parts.iter().zip(sorts).map(part).collect())
            }
        }
    }

    fn knowing(&mut self, variables: &[Declared], has_parameter: bool) -> Targets {
        let names = has_parameter.then_some("n").into_iter().chain(variables.iter().map(|own| own.name.as_str()));
        self.names = names.map(|own| (own.to_owned(), 'i')).collect();
        Targets { variables: variables.to_vec(), links: Vec::new() }
    }

    fn top(&mut self) -> Machine {
        let variables: Vec<_> = (0..self.rng.usize(1..3)).map(|own| variable(format!("v0{own}"))).collect();
        self.knowing(&[], false);
        let starts = variables.iter().map(|own| self.set(own, false));
        let initialisation = starts.reduce(|first, second| form(SEQUENCE, [first, second]));
        let targets = self.knowing(&variables, true);
        let inputs = vec![Declared { domain: Some(range(0, 1)), ..variable("n".to_owned()) }];
        let precondition = typing(&inputs).into_iter().chain(self.chance(40).then(|| self.formula('c', 1))).collect();
        let body = form(SEQUENCE, [self.action(&targets, 2), self.set(&variable("r".to_owned()), false)]);
        let operation = Operation { name: "op".to_owned(), inputs, output: Some("r".to_owned()), precondition, body };
        let (name, invariants) = ("M0".to_owned(), typing(&variables));
        Machine { name, variables, invariants, initialisation, operations: vec![operation], ..Machine::default() }
    }

    fn below(&mut self, above: &Machine, level: usize) -> Machine {
        let (mut names, mut glue) = (Vec::new(), Vec::new());
        for (position, theirs) in above.variables.iter().enumerate() {
            // The name of a variable that has disappeared is free again.
            let fresh = format!(
                "v{}{position}",
                if level == 2 && theirs.name.starts_with("v1") && self.chance(30) { 0 } else { level }
            );
            let own = if self.chance(40) { theirs.name.clone() } else { fresh };
            let relation = self.rng.choice(["($i = $i)", "($i = $i)", "($i = $i)", "($i <= $i)"]).unwrap();
            glue.extend(
                (own != theirs.name && self.chance(90)).then(|| form(relation, [name(&own), name(&theirs.name)])),
            );
            names.push((theirs.name.clone(), own));
        }
        let variables: Vec<_> = names.iter().map(|(_, own)| variable(own.clone())).collect();
        let targets = self.knowing(&variables, true);
        let initialisation = above.initialisation.as_ref().map(|own| self.narrowed(&renamed(own, &names)));
        let mut body = self.narrowed(&renamed(&above.operations[0].body, &names));
        match self.rng.u32(..10) {
            0 => body = form("SELECT $p THEN $a END", [self.formula('c', 1), body]),
            1 => body = form(SEQUENCE, [body, self.action(&targets, 0)]),
            _ => {}
        }
        let precondition = Vec::from_iter(self.chance(15).then(|| self.formula('c', 0)));
        let operations = vec![Operation { precondition, body, ..above.operations[0].clone() }];
        let invariants = [if self.chance(60) { typing(&variables) } else { Vec::new() }, glue].concat();
        Machine { name: format!("M{level}"), variables, invariants, initialisation, operations, ..Machine::default() }
    }
}

type State = Vec<Value>;
/// With the output.
type End = (State, Option<Value>);

impl Chain {
    fn generate(rng: Rng) -> Self {
        let mut grammar = Grammar::new(rng, false);
        let mut levels = vec![grammar.top()];
        for level in 1..grammar.rng.usize(2..4) {
            levels.push(grammar.below(&levels[level - 1], level));
        }
        let [.., above, own] = &mut levels[..] else { unreachable!() };
        let inherits = own.variables.iter().zip(&above.variables).all(|(a, b)| a.name == b.name) && grammar.chance(40);
        if inherits {
            own.operations[0] = Operation { precondition: Vec::new(), ..above.operations[0].clone() };
        }
        Self { levels, inherits }
    }

    /// Whether the level's invariant holds, and its variables equal their namesakes above.
    fn is_glued(&self, level: usize, own: &State, above: &State) -> bool {
        let theirs = level.checked_sub(1).map_or(&[][..], |above| &self.levels[above].variables);
        let (machine, cells) = (&self.levels[level], [own.as_slice(), above].concat());
        let scope: Vec<_> = machine.variables.iter().chain(theirs).map(|own| own.name.clone()).zip(0..).collect();
        let is_same =
            |(name, cell): &(String, usize)| scope.iter().all(|own| own.0 != *name || cells[own.1] == cells[*cell]);
        scope.iter().all(is_same) && Frame::new(&scope, cells.clone()).all_hold(&machine.invariants) == Some(true)
    }

    /// States of the first `count` levels that are glued together. Where no invariant bounds them, some are left out.
    fn states(&self, count: usize) -> Vec<Vec<State>> {
        (0..count).fold(vec![Vec::new()], |chains, level| {
            let own: Vec<State> = self.levels[level].variables.iter().fold(vec![Vec::new()], |states, _| {
                states
                    .iter()
                    .flat_map(|own| (0..3).map(move |value| [own, &[Value::Int(value)][..]].concat()))
                    .collect()
            });
            let longer = |chain: &Vec<State>| {
                let glued = own.iter().filter(|own| self.is_glued(level, own, chain.last().unwrap_or(&Vec::new())));
                glued.map(|own| [chain.clone(), vec![own.clone()]].concat()).collect::<Vec<_>>()
            };
            chains.iter().flat_map(longer).collect()
        })
    }

    /// The states and outputs in which a step can end. `None` if it can go wrong. The flag says that none are left out.
    fn ends(&self, level: usize, start: Option<(&State, i64)>) -> (Option<Vec<End>>, bool) {
        let machine = &self.levels[level];
        let system = System::new(&[], machine).unwrap();
        let (runner, callee) = (Runner::new(&system), &system.operations(ROOT, "")[0]);
        let ends = match start {
            None => {
                let frame = runner.frame(ROOT, &vec![Value::Int(0); machine.variables.len()]);
                runner.run(ROOT, machine.initialisation.as_ref().unwrap(), frame)
            }
            Some((state, argument)) => {
                let mut frame = runner.enter(callee, state, vec![Value::Int(argument)]);
                let is_allowed = frame.all_hold(&callee.operation.precondition) == Some(true);
                is_allowed.then(|| runner.run(ROOT, &callee.operation.body, frame)).flatten()
            }
        };
        let result = |mut end: Frame| (end.cells, end.locals.pop().map(|own| own.1));
        (ends.map(|ends| ends.into_iter().map(result).collect()), runner.is_exhaustive.get())
    }

    /// Whether the last level refines the step. `None` where the level above is at fault itself.
    fn refines(&self, step: &str) -> Option<bool> {
        let (last, mut starts) = (self.levels.len() - 1, Vec::new());
        let chains = self.states(last + 1);
        for (chain, argument) in chains.iter().flat_map(|own| [(own, 0), (own, 1)]) {
            let scope: Vec<_> = self.levels[0].variables.iter().map(|own| own.name.clone()).zip(0..).collect();
            let mut top = Frame::new(&scope, chain[0].clone());
            top.locals.push(("n", Value::Int(argument)));
            if top.all_hold(&self.levels[0].operations[0].precondition)? {
                starts.push([last - 1, last].map(|level| Some((&chain[level], argument))));
            }
        }
        let mut all_match = true;
        for [above, own] in if step == "op" { starts } else { vec![[None, None]] } {
            let ((theirs, are_all), (own, are_all_too)) = (self.ends(last - 1, above), self.ends(last, own));
            let theirs = theirs.filter(|_| are_all && are_all_too)?;
            let is_matched = |own: &(State, _)| {
                theirs.iter().any(|(state, output)| *output == own.1 && self.is_glued(last, &own.0, state))
            };
            all_match &= own.is_some_and(|own| own.iter().all(is_matched));
        }
        Some(all_match)
    }

    /// Whether the search has tried every state that the invariants allow.
    fn is_bounded(&self) -> bool {
        self.levels.iter().all(|own| own.invariants.starts_with(&typing(&own.variables)))
    }

    /// The last level first. It may be spelt as an implementation whose operation only calls a local one.
    fn files(&self, is_local: bool, rng: &mut Rng) -> Files {
        let mut files = Files::new();
        for (level, machine) in self.levels.iter().enumerate() {
            let (is_last, mut machine) = (level + 1 == self.levels.len(), machine.clone());
            machine.operations.retain(|_| !is_last || !self.inherits);
            let mut text = print(&[], &machine, Style::default(), rng).remove(0).1;
            if let Some((clauses, operation)) = text.split_once("OPERATIONS ").filter(|_| is_last && is_local) {
                let local = operation.trim_end_matches("END").replace("<-- op(", "<-- inner(");
                text = format!("{clauses}LOCAL_OPERATIONS {local}OPERATIONS r <-- op(n) = r <-- inner(n); {local}END");
            }
            if level > 0 {
                let header = if is_last && is_local { "IMPLEMENTATION" } else { "REFINEMENT" };
                text = text.replacen("MACHINE", header, 1).replacen('\n', &format!(" REFINES M{}\n", level - 1), 1);
            }
            files.insert(0, (format!("M{level}.{}", if level == 0 { "mch" } else { "ref" }), text));
        }
        files
    }
}

#[test]
fn refinement_agrees_with_the_simulation() {
    let tally = Tally::of_seeds(700, |tally, mut rng| {
        let chain = Chain::generate(rng.fork());
        let files = chain.files(!chain.inherits && rng.u32(..4) == 0, &mut rng);
        let Some(verdicts) = tally.verdicts(&files) else { return };
        for step in STEPS {
            let Some(refines) = chain.refines(step) else { continue };
            let own = verdicts
                .iter()
                .filter(|(name, _)| name.split('/').next() == Some(step) && !name.ends_with("/overflow"));
            let own: Vec<_> = own.map(|(_, verdict)| *verdict).collect();
            tally.count(&format!("{step} {}", if refines { "refines" } else { "does not refine" }));
            if !refines && own.iter().all(|own| *own == "proved") {
                tally.fault(&format!("{step} does not refine, but is proved"), &files);
            } else if refines && chain.is_bounded() && own.iter().any(|own| ["refuted", "undefined"].contains(own)) {
                tally.fault(&format!("{step} refines, but is {own:?}"), &files);
            }
        }
    });
    assert!(tally.share("refused") < 0.05 && tally.share("partly unknown") < 0.1);
    assert!(["op refines", "op does not refine"].iter().all(|kind| tally.share(kind) > 0.2));
}

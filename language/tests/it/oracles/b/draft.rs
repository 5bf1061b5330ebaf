//! The links and declarations of a random machine.

use fastrand::Rng;

use super::machine::{CARRIER, Declared, Link, Machine};
use super::system::{ROOT, System};
use crate::oracles::grammar::Grammar;
use crate::oracles::node::{NAMES, Node, form, name, range};

const CLAUSES: [&str; 4] = ["SEES", "USES", "INCLUDES", "EXTENDS"];
const PREFIXES: [&str; 3] = ["", "a.", "b."];

/// Ways to share a machine, which chance alone seldom builds. Each part has the links of one machine: the first letter
/// of a clause, a prefix, and the position of the target.
const ARCHITECTURES: [&str; 12] = [
    "; S0; Ea.1 Eb.1",
    "; S0; S0 Ia.1 Ib.1",
    "; S0; I0 E1; Ea.2 Eb.2",
    "; S0; I0 S1; Ea.2 Eb.2",
    "; S0; E0 S1; Ia.2 Eb.2",
    "; S0; S1; S2",
    "; U0; E0 E1; Ea.2 Ib.2",
    "; U0; I0 I1",
    "; U0; Ea.0 Ea.1",
    "; ; S0; S1; S2 S3",
    "; I0; S0; I1 I2",
    "; Ia.0 Ib.0; Sa.0; Ea.1 Eb.1",
];

/// The links of each machine of a development.
pub fn links(rng: &mut Rng) -> Vec<Vec<Link>> {
    let link = |clause, prefix, target| Link { clause, prefix, target, arguments: Vec::new(), promoted: Vec::new() };
    let parse = |word: &str| {
        let (clause, rest) = (CLAUSES.into_iter().find(|own| own[..1] == word[..1])?, &word[1..]);
        let prefix = PREFIXES.into_iter().rfind(|own| rest.starts_with(own))?;
        Some(link(clause, prefix, rest[prefix.len()..].parse().ok()?))
    };
    if let Some(plan) = rng.choice(ARCHITECTURES).filter(|_| rng.u32(..3) > 0) {
        return plan.split(';').map(|own| own.split_whitespace().map(|word| parse(word).unwrap()).collect()).collect();
    }
    let count = rng.usize(2..5);
    let random = |position: usize| {
        let mut links: Vec<Link> = Vec::new();
        for _ in 0..rng.usize(1..4).min(2 * position) {
            let (clause, target) = (rng.choice(CLAUSES).unwrap(), rng.usize(..position).max(rng.usize(..position)));
            let mut new = link(clause, "", target);
            if rng.u32(..100) < if new.includes() { 50 } else { 5 } {
                new.prefix = PREFIXES[rng.usize(1..3)];
            }
            if links.iter().all(|own| (own.prefix, own.target) != (new.prefix, target)) {
                links.push(new);
            }
        }
        links.sort_by_key(|link| CLAUSES.iter().position(|own| *own == link.clause));
        links
    };
    (0..count).map(random).collect()
}

/// A machine with these links, its declarations, and the arguments of what it includes.
pub fn declarations(library: &[Machine], links: Vec<Link>, has_state: bool, rng: &mut Rng) -> Option<Machine> {
    let mut machine = Machine { name: format!("M{}", library.len()), links, ..Machine::default() };
    let system = System::new(library, &machine)?;
    // A name may be that of another machine, if that is out of sight.
    let mut taken: Vec<_> = system.instances[ROOT].scope.iter().map(|(name, _)| name.clone()).collect();
    let (is_large, repeats) = (system.cells.len() > 3, !has_state || rng.u32(..4) == 0);
    taken.extend(library.iter().filter(|_| !repeats).flat_map(Machine::declarations).map(|own| own.name.clone()));
    let mut declare = |sort, domain| {
        let free = NAMES.into_iter().find(|name| taken.iter().all(|own| own != name));
        taken.push(free.map_or_else(|| format!("k{}", taken.len()), str::to_owned));
        Declared { name: taken[taken.len() - 1].clone(), sort, domain }
    };
    let mut grammar = Grammar::new(rng.fork(), false);
    let carrier = |name: String| Declared { name, sort: CARRIER, domain: None };
    match rng.u32(..100) {
        0..8 => machine.parameters.push(carrier("S".to_owned())),
        8..12 => machine.constants.push(carrier(format!("T{}", library.len()))),
        _ => {}
    }
    if grammar.chance(if has_state { 25 } else { 90 }) {
        machine.constants.push(declare('i', Some(range(0, rng.i64(1..3)))));
    }
    if !machine.parameters.is_empty() && rng.bool() {
        machine.parameters.push(declare('m', rng.bool().then(|| name("S"))));
    } else if grammar.chance(if has_state { 15 } else { 35 }) {
        machine.parameters.push(declare('i', Some(range(rng.i64(0..2), 2))));
    }
    let integers = machine.declarations().filter(|own| own.sort == 'i');
    grammar.names = integers.map(|own| (own.name.clone(), 'i')).collect();
    let carrier = machine.carrier().map(|own| name(&own.name));
    for _ in 0..if has_state { rng.choice(if is_large { [0, 0, 1, 1] } else { [1, 1, 1, 2] })? } else { 0 } {
        machine.variables.push(match rng.u32(..10) {
            0..7 if carrier.is_some() => declare('m', carrier.clone()),
            0 => declare('s', Some(form("POW($s)", [range(0, 1)]))),
            1 => declare('i', Some(form("($i..$i)", [Node::Number(0), grammar.formula('i', 0)]))),
            _ => declare('i', Some(range(0, if library.is_empty() { 1 } else { rng.i64(1..3) }))),
        });
    }
    let member = machine.parameters.iter().find(|own| own.sort == 'm').map(|own| name(&own.name));
    for link in machine.links.iter_mut().filter(|link| link.includes()) {
        let parameters = &library[link.target].parameters;
        let is_whole = carrier.is_some() && (member.is_some() || parameters.iter().all(|own| own.sort != 'm'));
        let argument = |own: &Declared| match own.sort {
            CARRIER if is_whole => carrier.clone().unwrap(),
            'm' if is_whole => member.clone().unwrap(),
            CARRIER => grammar.formula('s', 1),
            _ => grammar.formula('i', 1),
        };
        link.arguments = parameters.iter().map(argument).collect();
    }
    Some(machine)
}

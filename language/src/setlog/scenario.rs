//! Scenarios, such as `initial >> add(X:1) >> remove(X:1)`: which predicate each step calls, and with what.

use std::sync::Arc;

use super::program::{Clause, Predicate, Program};
use super::syntax::{Mistake, Tree};

pub(super) struct Scenario<'p> {
    pub parameters: Vec<Arc<str>>,
    pub variables: Vec<Arc<str>>,
    /// The axioms, as steps that change nothing, and then the steps as written.
    pub steps: Vec<Step<'p>>,
}

pub(super) struct Step<'p> {
    /// `None` for an axiom.
    pub call: Option<&'p Tree>,
    pub predicate: &'p Predicate,
    /// For each argument, its name in the predicate's head and the value that the scenario gives it.
    pub arguments: Vec<(Option<Arc<str>>, Option<&'p Tree>)>,
}

impl<'p> Scenario<'p> {
    pub fn new(program: &'p Program, chain: &'p Tree) -> Result<Self, Mistake> {
        let facts =
            if program.machine_facts.is_empty() { &program.loaded_machine_facts } else { &program.machine_facts };
        let names = |keyword| declared(facts, keyword).filter_map(Tree::as_variable).cloned().collect();
        let predicates = |keyword| declared(facts, keyword).filter_map(|name| program.named(name.as_atom()?).next());
        let mut this = Self { parameters: names("parameters"), variables: names("variables"), steps: Vec::new() };
        if facts.is_empty() {
            return Err(Mistake::new(chain.name_place(), "A scenario runs a state machine, and there is none here."));
        }
        if predicates("axiom").count() < declared(facts, "axiom").count() || program.broken_names.contains("axiom") {
            return Err(Mistake::new(chain.name_place(), "An axiom of the machine has an error."));
        }
        for axiom in predicates("axiom") {
            let arguments = this.argument_names(axiom, chain)?.into_iter().map(|name| (name, None)).collect();
            this.steps.push(Step { call: None, predicate: axiom, arguments });
        }
        for (position, call) in calls(chain).into_iter().enumerate() {
            let (name, args) = call.as_call().unwrap_or_default();
            let initial = predicates("initial").find(|own| position == 0 && (name == "initial" || name == &*own.name));
            let Some(predicate) = initial.or_else(|| predicates("operation").find(|own| &*own.name == name)) else {
                let message = match name {
                    ":" => "A step with `:` after it, to repeat it or to check invariants, is not supported.",
                    _ => "A scenario is `initial` and then operations of the machine, and this is neither.",
                };
                return Err(Mistake::new(call.place, message));
            };
            let step = this.step(call, predicate)?;
            if position == 0
                && initial.is_none()
                && (args.len() < predicate.arity || step.arguments.iter().any(|own| own.1.is_none()))
            {
                return Err(Mistake::new(
                    call.place,
                    "A scenario starts with `initial`, or with a call that has all its arguments.",
                ));
            }
            this.steps.push(step);
        }
        Ok(this)
    }

    /// The state variable whose next value has this name.
    pub fn changed_by(&self, name: &str) -> Option<&Arc<str>> {
        self.variables.iter().find(|own| name.strip_suffix('_') == Some(own) && !self.declares(name))
    }

    pub fn declares(&self, name: &str) -> bool {
        self.parameters.iter().chain(&self.variables).any(|own| &**own == name)
    }

    fn is_state(&self, name: &str) -> bool {
        self.declares(name) || self.changed_by(name).is_some()
    }

    /// In each place the machine's name, if a clause has one there.
    fn argument_names(&self, predicate: &Predicate, call: &Tree) -> Result<Vec<Option<Arc<str>>>, Mistake> {
        let name_at = |position| {
            let args = predicate.clauses.iter().filter_map(|own| own.head.children().nth(position));
            let names = args.clone().filter_map(Tree::as_variable);
            let name = names.clone().find(|name| self.is_state(name)).or(names.clone().next());
            let is_misplaced = |part: &Tree| part.as_variable().is_some_and(|own| self.is_state(own));
            match args.clone().any(|arg| arg.as_variable() != name && arg.has_part(&is_misplaced)) {
                true => {
                    Err(format!("`{}` must have each of the machine's names as an argument by itself.", predicate.name))
                }
                false => Ok(name.cloned()),
            }
        };
        (0..predicate.arity).map(name_at).collect::<Result<_, _>>().map_err(|message| Mistake::new(call.place, message))
    }

    /// Arguments are given by name, as `X:1` or just `X`, or else in order: all of them, or all but the machine's.
    fn step(&self, call: &'p Tree, predicate: &'p Predicate) -> Result<Step<'p>, Mistake> {
        let names = self.argument_names(predicate, call)?;
        let inputs: Vec<_> = (0..names.len())
            .filter(|position| !names[*position].as_ref().is_some_and(|name| self.is_state(name)))
            .collect();
        let by_name = |arg: &'p Tree| {
            let (name, value) = arg.as_infix(&[":"]).unwrap_or((arg, arg));
            Some((
                *inputs
                    .iter()
                    .find(|position| names[**position].as_ref().is_some_and(|own| Some(own) == name.as_variable()))?,
                value,
            ))
        };
        let args = call.as_call().unwrap_or_default().1;
        let is_labelled = |arg: &Tree| arg.as_infix(&[":"]).is_some_and(|(name, _)| name.as_variable().is_some());
        let given: Vec<_> = match args.iter().map(by_name).collect() {
            Some(given) => given,
            None if args.len() == names.len() && !args.iter().any(is_labelled) => args.iter().enumerate().collect(),
            None if args.len() == inputs.len() && !args.iter().any(is_labelled) => {
                inputs.iter().copied().zip(args).collect()
            }
            None => {
                let message =
                    format!("Each argument here is `Name:value`, with a name from the head of `{}`.", predicate.name);
                return Err(Mistake::new(call.place, message));
            }
        };
        let mut arguments: Vec<_> = names.into_iter().map(|name| (name, None)).collect();
        for (position, value) in given {
            if arguments[position].1.replace(value).is_some() {
                return Err(Mistake::new(value.place, "This argument has a value already."));
            }
        }
        Ok(Step { call: Some(call), predicate, arguments })
    }
}

/// What the facts with this keyword declare.
fn declared<'f>(facts: &'f [Clause], keyword: &'f str) -> impl Iterator<Item = &'f Tree> {
    let facts = facts.iter().filter_map(|fact| fact.head.as_call()).filter(move |(name, _)| *name == keyword);
    facts.flat_map(|(_, args)| args).flat_map(Tree::one_or_many)
}

/// Square brackets only ask {log} to print the states on the way.
fn calls(chain: &Tree) -> Vec<&Tree> {
    match (chain.as_infix(&[">>"]), chain.as_list()) {
        (Some((first, rest)), _) => [calls(first), calls(rest)].concat(),
        (_, Some([only])) => calls(only),
        _ => vec![chain],
    }
}

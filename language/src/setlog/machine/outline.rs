//! Finds the parts of a state machine: its variables by name, and the predicate behind each `operation(name)`.

use std::sync::Arc;

use crate::setlog::program::{Clause, Predicate};
use crate::setlog::syntax::{Syntax, Tree};
use crate::setlog::translate::Translator;
use crate::{Diagnostic, FileId, Name, Span};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Axiom,
    Invariant,
    Initial,
    Operation,
    Theorem,
}

pub(super) struct Member<'p> {
    pub role: Role,
    pub name: Name,
    pub predicate: &'p Predicate,
    pub first: &'p Clause,
    /// Its one clause's head, or else a call that matches every clause.
    pub call: Tree,
    /// The variables of the call, each once.
    pub head: Vec<Name>,
}

#[derive(Default)]
pub(super) struct Outline<'p> {
    pub span: Span,
    /// The word `variables`, which stands for the machine's name.
    pub name_span: Span,
    pub parameters: Vec<Name>,
    pub variables: Vec<Name>,
    pub members: Vec<Member<'p>>,
    /// Why an axiom or an invariant is missing.
    pub incomplete: Option<String>,
    pub lacks_operations: bool,
    /// Whether no fact names the initial states, even with an error.
    pub starts_anywhere: bool,
}

impl Predicate {
    /// A variable of its own in each place, under the first name that a clause has there: the machine's, if any does.
    fn general_call(&self, first: &Clause, outline: &Outline) -> Tree {
        let mut taken = rustc_hash::FxHashSet::default();
        let args = first.head.children().enumerate().map(|(position, arg)| {
            let names = self.clauses.iter().filter_map(|own| own.head.children().nth(position)?.as_variable());
            let name = names
                .clone()
                .filter(|name| outline.knows(name))
                .chain(names)
                .find(|name| &***name != "_" && taken.insert(*name))
                .cloned();
            Tree::new(Syntax::Variable(name.unwrap_or_else(|| format!("Argument {}", position + 1).into())), arg.place)
        });
        let (name, name_place) = (self.name.clone(), first.head.name_place());
        Tree::new(Syntax::Call { name, name_place, args: args.collect() }, first.head.place)
    }
}

fn variables_of(call: &Tree, file: FileId) -> Vec<Name> {
    let mut names: Vec<Name> = Vec::new();
    let mut seen = rustc_hash::FxHashSet::default();
    call.visit_variables(&mut |name, place| {
        names.extend(seen.insert(name).then(|| Name::new(name.clone(), Span::new(file, place.into_range()))));
    });
    names
}

fn span_of(tree: &Tree) -> Span {
    Span::new(FileId::ROOT, tree.place.into_range())
}

impl Outline<'_> {
    pub fn declares(&self, name: &str) -> bool {
        self.parameters.iter().chain(&self.variables).any(|own| &*own.text == name)
    }

    /// Whether it names a parameter, or a variable before or after a step.
    fn knows(&self, name: &str) -> bool {
        self.declares(name)
            || name.strip_suffix('_').is_some_and(|before| self.variables.iter().any(|own| &*own.text == before))
    }

    /// One of the machine's names that this clause has in its head, but not where the call has it.
    fn misplaced_name(&self, clause: &Clause, call: &Tree) -> Option<Name> {
        let is_whole = clause.head.children().count() == call.children().count();
        let is_in_place = |name: &Name| {
            let mut places = clause.head.children().zip(call.children());
            is_whole
                && places.any(|(own, called)| {
                    own.as_variable() == Some(&name.text) && called.as_variable() == Some(&name.text)
                })
        };
        variables_of(&clause.head, clause.span.file)
            .into_iter()
            .find(|name| self.knows(&name.text) && !is_in_place(name))
    }

    pub fn lacks(&mut self, role: Role, name: &str) {
        self.lacks_operations |= role == Role::Operation;
        if matches!(role, Role::Axiom | Role::Invariant) {
            self.incomplete = Some(format!("`{name}` has an error, and is not assumed"));
        }
    }
}

impl<'t> Translator<'t> {
    pub(super) fn outline(&mut self) -> Option<Outline<'t>> {
        let program = self.program;
        if ["variables", "parameters"].into_iter().any(|fact| program.broken_names.contains(fact)) {
            return None;
        }
        let mut outline = Outline { span: program.machine_facts.first()?.span, ..Outline::default() };
        if ["axiom", "invariant"].into_iter().any(|fact| program.broken_names.contains(fact)) {
            outline.incomplete = Some("an axiom or an invariant has an error, and is not assumed".into());
        }
        let facts = program.machine_facts.iter().filter_map(|fact| Some((fact, fact.head.as_call()?)));
        outline.lacks_operations = program.broken_names.contains("operation");
        outline.starts_anywhere =
            !program.broken_names.contains("initial") && facts.clone().all(|(_, (role, _))| role != "initial");
        let (lists, members): (Vec<_>, Vec<_>) =
            facts.partition(|(_, (role, _))| matches!(*role, "parameters" | "variables"));
        for (fact, (role, args)) in lists {
            outline.span = outline.span.to(fact.span);
            if role == "variables" {
                outline.name_span = Span::new(FileId::ROOT, fact.head.name_place().into_range());
            }
            args.iter().flat_map(Tree::one_or_many).try_for_each(|item| self.declare(&mut outline, role, item))?;
        }
        for (_, (role, args)) in members {
            let role = match role {
                "axiom" => Role::Axiom,
                "invariant" => Role::Invariant,
                "initial" => Role::Initial,
                "operation" => Role::Operation,
                _ => Role::Theorem,
            };
            match self.member(&outline, role, args.first()?) {
                Some(member) => {
                    outline.span = outline.span.to(member.first.span);
                    outline.members.push(member);
                }
                None => outline.lacks(role, self.spec.sources.text(span_of(args.first()?))),
            }
        }
        Some(outline)
    }

    fn declare(&mut self, outline: &mut Outline, role: &str, item: &Tree) -> Option<()> {
        let message = match item.as_variable().filter(|name| &***name != "_") {
            None => format!("`{role}` takes a list of variables."),
            Some(name) if outline.declares(name) => format!("`{name}` is declared twice."),
            Some(name) => {
                let list = if role == "variables" { &mut outline.variables } else { &mut outline.parameters };
                list.push(Name::new(name.clone(), span_of(item)));
                return Some(());
            }
        };
        self.wrong_machine(span_of(item), message)
    }

    fn wrong_machine<T>(&mut self, span: Span, message: String) -> Option<T> {
        self.spec.diagnostics.push(Diagnostic::error(span, "Wrong state machine", message));
        None
    }

    fn member(&mut self, outline: &Outline, role: Role, named: &Tree) -> Option<Member<'t>> {
        let Some(name) = named.as_atom() else {
            return self.wrong_machine(span_of(named), "This must be the name of a predicate.".into());
        };
        if self.program.broken_names.contains(name) {
            return None;
        }
        let proof = format!("proof_{name}");
        let defined = if role == Role::Theorem { &proof } else { name };
        let Some(predicate) = self.program.named(defined).next() else {
            let is_reported = self.program.broken_names.contains(defined);
            return if is_reported {
                None
            } else {
                self.wrong_machine(span_of(named), format!("No clause defines `{defined}`."))
            };
        };
        let first = predicate.clauses.first()?;
        if let Some(earlier) =
            outline.members.iter().find(|own| own.role == role && (role == Role::Initial || &*own.name.text == name))
        {
            return self.wrong_machine(span_of(named), format!("`{}` has this part already.", earlier.name.text));
        }
        let call =
            if predicate.only_body().is_some() { first.head.clone() } else { predicate.general_call(first, outline) };
        let head = variables_of(&call, first.span.file);
        let others =
            self.program.named(defined).filter(|own| own.number != predicate.number || own.only_body().is_none());
        let mut clauses = others.flat_map(|own| &own.clauses).filter(|_| role != Role::Theorem);
        if let Some(misplaced) = clauses.find_map(|clause| outline.misplaced_name(clause, &call)) {
            let message =
                format!("`{}` must be the same argument, by itself, in every clause of `{name}`.", misplaced.text);
            return self.wrong_machine(misplaced.span, message);
        }
        let is_allowed = |name: &Arc<str>| match role {
            Role::Axiom => outline.parameters.iter().any(|own| own.text == *name),
            Role::Invariant => outline.declares(name),
            _ => true,
        };
        if let Some(stranger) = head.iter().find(|own| !is_allowed(&own.text)) {
            let allowed = if role == Role::Axiom { "parameters" } else { "parameters and variables" };
            return self
                .wrong_machine(stranger.span, format!("`{}` is not one of the machine's {allowed}.", stranger.text));
        }
        let place = if first.span.file == FileId::ROOT {
            Span::new(FileId::ROOT, first.head.name_place().into_range())
        } else {
            span_of(named)
        };
        Some(Member { role, name: Name::new(name, place), predicate, first, call, head })
    }
}

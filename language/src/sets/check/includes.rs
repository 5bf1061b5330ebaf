//! Copies of included machines. Each machine is checked once, alone, and a copy is that with other variables.

use std::borrow::Cow;
use std::rc::Rc;

use setspec_logic::{Finiteness, Op, Term, Var};

use super::Checker;
use super::draft::Draft;
use super::known::{CheckedMachine, Copy, Definition, Entity, EntityId, Meaning, Packed, Progress, ScopeId, Sight};
use super::terms::conjunction;
use crate::sets::syntax::tree::{Content, Form, Item, Node, Pattern, Suffix};
use crate::sets::syntax::{Level, TokenKind};
use crate::{Diagnostic, Expr, Formula, Machine, Name, Operation, Span, StateVariable, SymbolKind, Variable, limits};

/// What the copies add to their machine. It comes before the machine's own.
#[derive(Default)]
pub(super) struct Included {
    pub machine: Machine,
    /// The entity of each of its variables.
    pub variables: Vec<EntityId>,
    /// What their `init`s say. `None` where one has errors.
    pub start: Option<Vec<Expr>>,
}

/// The variables of a machine, and those of one copy.
struct Renaming {
    prefix: String,
    /// The copy's name in its `includes`.
    place: Span,
    replacements: Vec<(Var, Term)>,
}

impl Renaming {
    fn name(&self, name: &Name) -> Name {
        Name::new(format!("{}.{}", self.prefix, name.text), self.place)
    }

    fn variable(&self, own: &Variable) -> Variable {
        let name = self.name(&own.name);
        Variable { var: Var::new(name.text.clone(), 0, own.var.sort().clone()), name }
    }

    fn expr(&self, expr: &Expr, span: Span) -> Expr {
        Expr::call(&[], &[], &expr.substitute(&self.replacements), Vec::new(), span)
    }

    fn formula(&self, own: &Formula, trusted: bool) -> Formula {
        let expr = self.expr(&own.expr, self.place);
        Formula { name: self.name(&own.name), span: self.place, expr, trusted, needs: Vec::new() }
    }
}

impl<'t> Checker<'t> {
    pub(super) fn include_all(&mut self, name: Name, members: &'t [Item], scope: ScopeId) -> Included {
        let machine = Machine { name, ..Machine::default() };
        let mut all = Included { machine, start: Some(Vec::new()), ..Included::default() };
        for item in members.iter().filter(|member| member.keyword.kind == TokenKind::Includes) {
            let Content::Declarations(groups) = &item.content else { continue };
            for group in groups {
                let checked = self.in_frame(item, scope, None, |this| this.included_machine(&group.set));
                for pattern in &group.patterns {
                    let meaning = match (pattern, &checked) {
                        (Pattern::Name(name), Some(checked)) => self.include(*name, checked, scope, &mut all),
                        (Pattern::Tuple(_, span), _) => {
                            self.report(Diagnostic::error(*span, "Not a name", "Each copy of a machine has one name."));
                            None
                        }
                        (_, None) => None,
                    };
                    if meaning.is_none() {
                        all.machine
                            .incomplete
                            .get_or_insert_with(|| "an `includes` of the machine has errors".to_owned());
                    }
                    for name in pattern.names() {
                        let entity = self.declare_done(
                            item,
                            name,
                            SymbolKind::Copy,
                            meaning.clone().unwrap_or(Meaning::Broken),
                            scope,
                        );
                        self.index.symbol_mut(self.entities[entity].symbol).declared_in = Some(group.set.span);
                    }
                }
            }
        }
        all
    }

    fn included_machine(&mut self, name: &Node) -> Option<Rc<CheckedMachine<'t>>> {
        if !matches!(name.form, Form::Atom(word) if word.kind == TokenKind::Name) {
            self.fail(Diagnostic::error(name.span, "Not a machine", "After the colon comes the name of a machine."));
            return None;
        }
        let checked = self.machine_named(name.span, "include")?;
        if checked.is_refinement {
            let message = format!("{} is a refinement. Include the machine that it refines.", self.quoted(name.span));
            self.fail(Diagnostic::error(name.span, "Cannot include", message));
            return None;
        }
        Some(checked)
    }

    /// `verb` says what the machine that names it does with it.
    pub(super) fn machine_named(&mut self, name: Span, verb: &str) -> Option<Rc<CheckedMachine<'t>>> {
        let (key, file) = (self.key(name), &self.scopes[self.scopes[self.frame.scope].outer?]);
        let found: Vec<_> = file.machines.get(&key).into_iter().flatten().copied().collect();
        let message = match found[..] {
            [] if file.lacks_names => return None,
            [] => {
                let error =
                    Diagnostic::error(name, "Unknown machine", format!("No machine is named {}.", self.quoted(name)));
                self.fail(error.with_suggestion(&key, file.machines.keys().map(|own| &**own)));
                return None;
            }
            [only] => {
                self.index.refer(name, self.machines[only].symbol, false);
                match self.checked_machine(only) {
                    Some(checked) => return Some(checked).filter(|_| !self.frame.has_errors),
                    None => "depends on this machine in turn",
                }
            }
            _ => "names machines in several of the used files",
        };
        self.fail(Diagnostic::error(name, format!("Cannot {verb}"), format!("{} {message}.", self.quoted(name))));
        None
    }

    fn include(
        &mut self,
        name: Span,
        checked: &CheckedMachine<'t>,
        scope: ScopeId,
        all: &mut Included,
    ) -> Option<Meaning> {
        let source = &checked.machine;
        let mut names: Vec<_> =
            self.scopes[checked.scope].names.iter().map(|(key, entity)| (*entity, key.clone())).collect();
        names.sort_unstable();
        self.included_names +=
            1 + names.len() + source.axioms.len() + source.invariants.len() + source.operations.len();
        if self.included_names > limits::INCLUDED_NAMES {
            let message = format!("The copies of machines bring more than {} names.", limits::INCLUDED_NAMES);
            self.report(Diagnostic::error(name, "Too many copies", message));
            return None;
        } else if self.scopes[scope].names.contains_key(&self.key(name)) {
            return None;
        }
        let mut renaming = Renaming { prefix: self.key(name).into(), place: name, replacements: Vec::new() };
        let constants: Vec<_> = source.constants.iter().map(|own| renaming.variable(own)).collect();
        let variables: Vec<_> =
            source.variables.iter().map(|own| StateVariable::new(renaming.variable(&own.before))).collect();
        let states = source.variables.iter().zip(&variables);
        let pairs = states.flat_map(|(old, new)| [(&old.before, &new.before), (&old.after, &new.after)]);
        renaming.replacements = source
            .constants
            .iter()
            .zip(&constants)
            .chain(pairs)
            .map(|(old, new)| (old.var.clone(), new.term()))
            .collect();

        let (mut entities, mut parts) = (rustc_hash::FxHashMap::default(), Vec::new());
        for (entity, key) in names {
            let (symbol, meaning) = (self.entities[entity].symbol, self.meaning(entity, name));
            let Some(meaning) = renamed(meaning, &renaming) else { continue };
            parts.extend((!key.contains('.')).then_some(symbol));
            entities.insert(entity, self.entities.len());
            self.scopes[scope].names.insert(Cow::Owned(format!("{}.{key}", renaming.prefix)), self.entities.len());
            self.entities.push(Entity { symbol, scope, progress: Progress::Done(meaning), item: None });
        }
        let state: Vec<_> = checked.variables.iter().map(|own| entities.get(own).copied()).collect::<Option<_>>()?;
        let operations = checked.operations.iter().map(|(key, callee)| {
            let operation = callee.position.map(|own| &source.operations[own]).filter(|own| own.unsupported.is_none());
            (
                key.to_string(),
                (callee.symbol, operation.map(|own| as_predicate(own, &callee.packed_outputs, &state, &renaming))),
            )
        });
        let operations: rustc_hash::FxHashMap<_, _> = operations.collect();
        parts.extend(operations.values().map(|(symbol, _)| *symbol));
        parts.sort_unstable();

        let machine = &mut all.machine;
        machine.constants.extend(constants);
        machine.variables.extend(variables);
        machine.axioms.extend(source.axioms.iter().map(|own| renaming.formula(own, false)));
        machine.checks_trusted = true;
        machine.invariants.extend(source.invariants.iter().map(|own| renaming.formula(own, true)));
        machine.rely_on(source);
        all.variables.extend(state);
        let init = source.init.as_ref().filter(|init| init.unsupported.is_none());
        all.start = all
            .start
            .take()
            .zip(init)
            .map(|(start, init)| [start, init.body.iter().map(|own| renaming.expr(own, name)).collect()].concat());
        Some(Meaning::Copy(Rc::new(Copy { operations, is_direct: true, parts: parts.into() })))
    }

    /// A name with the dots after it that lead into copies, and how many suffixes that takes. `None` for other names.
    pub(super) fn dotted(&mut self, base: Span, suffixes: &[Suffix]) -> Option<(Draft, usize)> {
        let mut key = self.key(base).into_owned();
        if suffixes.first()?.opening.kind != TokenKind::Dot || self.frame.visible.contains_key(&*key) {
            return None;
        }
        let (mut place, mut owner) = (base, self.find(&key)?);
        for (taken, suffix) in suffixes.iter().enumerate() {
            let Progress::Done(Meaning::Copy(copy)) = &self.entities[owner].progress else { return None };
            let (copy, [part], TokenKind::Dot) = (copy.clone(), &suffix.args[..], suffix.opening.kind) else { break };
            self.index.refer(place, self.entities[owner].symbol, false);
            self.index.selections.push((part.span, copy.parts.clone()));
            let (name, span, next) = (self.key(part.span), base.to(part.span), suffixes.get(taken + 1));
            let call = next.filter(|own| own.opening.kind == TokenKind::OpenRound);
            key = format!("{key}.{name}");
            let (entity, whole) = (self.find(&key), call.map_or(span, |call| span.to(call.span)));
            if let Some((symbol, operation)) = copy.operations.get(&*name)
                && (entity.is_none() || self.frame.call_places.contains(&whole))
            {
                self.index.refer(part.span, *symbol, false);
                let draft = self.call_of_copy((owner, &copy), operation.clone(), entity, span, call);
                return Some((draft, taken + 1 + usize::from(call.is_some())));
            }
            let Some(entity) = entity else {
                let error = Diagnostic::error(
                    part.span,
                    "Unknown name",
                    format!(
                        "{} has nothing named {} that can be used here.",
                        self.quoted(base.to(place)),
                        self.quoted(part.span)
                    ),
                );
                let error = error.with_suggestion(&name, copy.parts.iter().map(|own| &*self.index.symbol(*own).name));
                return Some((self.refuse(error, span), suffixes.len()));
            };
            if !matches!(self.entities[entity].progress, Progress::Done(Meaning::Copy(_))) {
                let (draft, took_call) = self.entity(entity, part.span, span, call);
                return Some((draft, taken + 1 + usize::from(took_call)));
            }
            (place, owner) = (part.span, entity);
        }
        Some((self.entity(owner, place, base.to(place), None).0, suffixes.len()))
    }

    fn call_of_copy(
        &mut self,
        (owner, copy): (EntityId, &Copy),
        operation: Option<Rc<Definition>>,
        namesake: Option<EntityId>,
        name: Span,
        call: Option<&Suffix>,
    ) -> Draft {
        let (span, args) = call.map_or((name, [].as_slice()), |call| (name.to(call.span), &call.args));
        let earlier = self.frame.calls.iter().find(|(own, _)| *own == owner).map(|(_, place)| *place);
        let misplaced = |message: &str| Diagnostic::error(span, "Misplaced call", message);
        let sort = namesake.and_then(|own| self.index.symbol(self.entities[own].symbol).sort.clone());
        let error = match earlier {
            _ if !copy.is_direct => misplaced("Only a copy that this machine includes itself can be called."),
            _ if !self.frame.call_places.contains(&span) => {
                misplaced("A call can only be one of the conjuncts of an operation, with nothing but `&` around it.")
            }
            _ if sort.is_some_and(|sort| gives_truth(&sort)) => {
                misplaced("This names both an operation and a predicate. Rename one.")
            }
            Some(earlier) => misplaced("An operation can call each copy once.").with_related(earlier, "the first call"),
            None => {
                self.frame.calls.push((owner, span));
                let Some(operation) = operation else {
                    self.frame.blocker.get_or_insert_with(|| self.texts[name.file.index()][name.range()].into());
                    return Draft::broken(span);
                };
                return self.call(operation, None, name, args, span);
            }
        };
        args.iter().for_each(|arg| drop(self.infer(arg)));
        self.refuse(error, span)
    }
}

fn gives_truth(sort: &setspec_logic::Sort) -> bool {
    *sort.element().and_then(|own| own.parts()).map_or(sort, |(_, image)| image) == setspec_logic::Sort::Bool
}

/// The places of the formula's top-level conjuncts.
pub(super) fn conjuncts(formula: &Node) -> Vec<Span> {
    match &formula.form {
        Form::Chain(Level::And, parts, _) => parts.iter().flat_map(conjuncts).collect(),
        Form::Round(parts) if parts.len() == 1 => parts.iter().flat_map(conjuncts).collect(),
        Form::Suffixed(..) => vec![formula.span],
        _ => Vec::new(),
    }
}

/// `None` for what only the machine itself can use.
fn renamed(meaning: Meaning, renaming: &Renaming) -> Option<Meaning> {
    Some(match meaning {
        Meaning::Member(own) => {
            let variable = StateVariable::new(renaming.variable(&own.variable.before));
            Meaning::member(variable, own.is_state, own.set.substitute(&renaming.replacements), None)
        }
        Meaning::Definition(own) if own.seen < Sight::Step => Meaning::Definition(Rc::new(Definition {
            parameters: own.parameters.clone(),
            conditions: own.conditions.iter().map(|own| own.substitute(&renaming.replacements)).collect(),
            body: own.body.substitute(&renaming.replacements),
            seen: own.seen,
            primed: Default::default(),
        })),
        Meaning::Copy(own) => Meaning::Copy(Rc::new(own.indirect())),
        Meaning::Broken => Meaning::Broken,
        _ => return None,
    })
}

/// What a call stands for. `state` has the entities of the copy's variables.
fn as_predicate(
    operation: &Operation,
    (outputs, parts): &Packed,
    state: &[EntityId],
    renaming: &Renaming,
) -> Rc<Definition> {
    let declared = || operation.parameters.iter().chain(outputs);
    // The body takes it for granted that its names are finite, but an argument need not be.
    let are_finite = declared().filter(|own| own.var.sort().involves_sets()).map(|own| {
        Expr::leaf(Term::binary(Op::In, &own.term(), &Finiteness::finite_values(own.var.sort())), own.name.span)
    });
    let body = conjunction(are_finite.chain(operation.body.iter().cloned()).collect(), operation.span);
    Rc::new(Definition {
        parameters: declared().map(|own| own.var.clone()).collect(),
        conditions: Vec::new(),
        body: body.substitute(&[&renaming.replacements[..], parts].concat()),
        seen: Sight::Step,
        primed: operation.changed.iter().map(|position| state[*position]).collect(),
    })
}

//! Checks scenarios.

use setspec_logic::{Term, Var};

use super::Checker;
use super::draft::Draft;
use super::frame::Unchecked;
use super::known::{Callee, Group, Local, Operations, ScopeId, Sight};
use crate::sets::syntax::TokenKind;
use crate::sets::syntax::tree::{Form, Item, Line, Node, Pattern};
use crate::types::Ty;
use crate::{Claim, ClaimKind, Diagnostic, Machine, Scenario, ScenarioStep, SymbolId};

enum Drafted {
    Formula(Draft),
    Step(usize, Vec<Option<Draft>>),
}

impl<'t> Checker<'t> {
    pub(super) fn add_scenario(
        &mut self,
        item: &Item,
        lines: &[Line],
        (symbol, is_new): (SymbolId, bool),
        scope: ScopeId,
        operations: &Operations<'t>,
        machine: &mut Machine,
    ) {
        match self.in_frame(item, scope, Some(symbol), |this| this.scenario(item, lines, operations, machine)) {
            Ok(scenario) if is_new => machine.scenarios.push(scenario),
            Err(Unchecked::Blocked(reason)) if is_new => {
                machine.claims.push(Claim::new(ClaimKind::Lemma, self.name(item.name), item.span, Err(reason)));
            }
            _ => {}
        }
    }

    fn scenario(
        &mut self,
        item: &Item,
        lines: &[Line],
        operations: &Operations<'t>,
        machine: &Machine,
    ) -> Result<Scenario, Unchecked> {
        self.check_order(lines);
        let mut outputs = Group::new();
        let drafts = lines.iter().map(|line| {
            self.frame.allowed = if line.keyword.kind == TokenKind::With {
                (Sight::Constants, "`with`")
            } else {
                (Sight::State, "a scenario")
            };
            match line.keyword.kind {
                TokenKind::Do => {
                    self.unbind(&[std::mem::take(&mut outputs)]);
                    let (step, callee) = self.step(&line.formula, operations, machine);
                    outputs.extend(callee.into_iter().flat_map(|own| &own.outputs).map(|own| self.show_output(*own)));
                    step
                }
                _ => Some(Drafted::Formula(self.predicate(&line.formula))),
            }
        });
        let drafts: Vec<_> = drafts.collect();
        self.settle()?;
        let mut scenario =
            Scenario { name: self.name(item.name), span: item.span, with: None, from: None, steps: Vec::new() };
        for (line, draft) in lines.iter().zip(drafts) {
            let span = line.keyword.span.to(line.formula.span);
            match (draft.ok_or(Unchecked::HasErrors)?, line.keyword.kind) {
                (Drafted::Formula(draft), TokenKind::With) => scenario.with = Some(self.lower(draft)?),
                (Drafted::Formula(draft), TokenKind::From) => scenario.from = Some(self.lower(draft)?),
                (Drafted::Formula(draft), _) => {
                    scenario.steps.push(ScenarioStep::Expect { span, expr: self.lower(draft)? })
                }
                (Drafted::Step(operation, arguments), _) => {
                    let arguments = arguments.into_iter().map(|own| own.map(|draft| self.lower(draft)).transpose());
                    scenario.steps.push(ScenarioStep::Do {
                        span,
                        operation,
                        arguments: arguments.collect::<Result<_, _>>()?,
                    });
                }
            }
        }
        Ok(scenario)
    }

    fn check_order(&mut self, lines: &[Line]) {
        for (position, line) in
            lines.iter().enumerate().filter(|(_, line)| matches!(line.keyword.kind, TokenKind::With | TokenKind::From))
        {
            let mut earlier = lines[..position].iter().map(|earlier| earlier.keyword.kind);
            if earlier.any(|kind| kind == line.keyword.kind || matches!(kind, TokenKind::Do | TokenKind::Expect)) {
                let message = format!(
                    "A scenario has at most one {}, before its first `do` or `expect`.",
                    self.quoted(line.keyword.span)
                );
                self.fail(Diagnostic::error(line.keyword.span, "Misplaced line", message));
            }
        }
    }

    /// Its variable is the one that the operation has.
    fn show_output(&mut self, symbol: SymbolId) -> Pattern<usize> {
        let (own, position) = (self.index.symbol(symbol), self.frame.locals.len());
        let (span, ty) = (own.name_span, own.sort.clone().map_or(Ty::Error, Ty::Known));
        let (key, term) =
            (self.key(span), own.sort.clone().map(|sort| Term::var(&Var::new(own.name.clone(), 1, sort))));
        let hides = self.frame.visible.insert(key.clone(), position);
        self.frame.locals.push(Local { key, span, symbol, ty, hides, index: 1, is_placeholder: false, term });
        Pattern::Name(position)
    }

    fn step<'o>(
        &mut self,
        call: &Node,
        operations: &'o Operations<'t>,
        machine: &Machine,
    ) -> (Option<Drafted>, Option<&'o Callee>) {
        let (callee, args) = match &call.form {
            Form::Suffixed(callee, suffixes)
                if let [only] = &suffixes[..]
                    && only.opening.kind == TokenKind::OpenRound =>
            {
                (&**callee, &only.args[..])
            }
            _ => (call, [].as_slice()),
        };
        if !matches!(callee.form, Form::Atom(word) if word.kind == TokenKind::Name) {
            let message = "`do` takes the name of one operation, and its arguments in brackets.";
            self.fail(Diagnostic::error(call.span, "Not an operation", message));
            return (None, None);
        }
        let (name, key) = (callee.span, self.key(callee.span));
        let found = operations.get(&key).inspect(|own| self.index.refer(name, own.symbol, false));
        let Some(position) = found.and_then(|own| own.position) else {
            if found.is_some() {
                self.frame.blocker.get_or_insert_with(|| key.into());
            } else if self.is_reporting() {
                let error = Diagnostic::error(
                    name,
                    "Unknown operation",
                    format!("The machine has no operation {}.", self.quoted(name)),
                );
                self.fail(error.with_suggestion(&key, operations.keys().map(|known| &**known)));
            } else {
                self.frame.has_errors = true;
            }
            args.iter().filter(|arg| !arg.is_wildcard()).for_each(|arg| drop(self.infer(arg)));
            return (None, found);
        };
        let parameters = &machine.operations[position].parameters;
        let step = self.has_arity(name, args, parameters.len(), false, call.span).then(|| {
            let arguments = args.iter().zip(parameters).map(|(arg, parameter)| {
                let draft = (!arg.is_wildcard()).then(|| self.infer(arg))?;
                self.expect_argument(&draft, &Ty::Known(parameter.var.sort().clone()), &parameter.name.text, name);
                Some(draft)
            });
            Drafted::Step(position, arguments.collect())
        });
        (step, found)
    }
}

//! Checks a formula that an author types in, against a machine that is already read.

use setspec_logic::record::record_name;
use setspec_solver::{Integer, Op, Sort, Term, Value};

use super::Checker;
use super::declared::variant;
use super::known::{Copy, Entity, Meaning, Progress, Scope, Sight};
use crate::sets::syntax::tree::Node;
use crate::sets::syntax::{TokenKind, lex};
use crate::types::Ty;
use crate::{Diagnostic, Expr, FileId, Machine, Span, StateVariable, Symbol, SymbolKind};

pub(crate) fn typed_in(
    machine: Option<&Machine>,
    text: &str,
    formula: &Node,
    expected: &Sort,
) -> Result<Expr, Box<Diagnostic>> {
    let mut checker = Checker::new(vec![text]);
    checker.scopes.push(Scope::default());
    checker.know_sort(expected, text);
    if let Some(machine) = machine {
        let constants = machine.constants.iter().map(|constant| (StateVariable::new(constant.clone()), false));
        let members: Vec<_> =
            constants.chain(machine.variables.iter().map(|variable| (variable.clone(), true))).collect();
        let parameters = machine.operations.iter().flat_map(|operation| &operation.parameters);
        parameters
            .chain(members.iter().map(|(own, _)| &own.before))
            .for_each(|own| checker.know_sort(own.var.sort(), text));
        for (variable, is_state) in members {
            let set = Expr::leaf(Term::new(Op::Universe(variable.before.var.sort().clone()), []), formula.span);
            let name = variable.before.name.text.clone();
            for (end, _) in name.match_indices('.') {
                let copy = Copy { operations: Default::default(), is_direct: false, parts: Default::default() };
                checker.know(&name[..end], Meaning::Copy(copy.into()));
            }
            checker.know(&name, Meaning::member(variable, is_state, set, None));
        }
    }
    checker.frame.allowed = (Sight::State, "this");
    let draft = checker.infer_as(formula, &Ty::Known(expected.clone()), "this place");
    let checked = checker.settle().and_then(|()| checker.lower(draft));
    checked.map_err(|_| {
        let first = checker.diagnostics.into_iter().find(Diagnostic::is_error);
        first.unwrap_or_else(|| Diagnostic::error(formula.span, "Not a value", "This has no value.")).into()
    })
}

impl Checker<'_> {
    fn know(&mut self, name: &str, meaning: Meaning) {
        let symbol = self.index.declare(Symbol::new(name, SymbolKind::Constant, Span::default()));
        self.scopes[0].names.insert(name.to_owned().into(), self.entities.len());
        self.entities.push(Entity { symbol, scope: 0, progress: Progress::Done(meaning), item: None });
    }

    /// Makes known the types inside the sort, their values, and the members of given types that the text names.
    fn know_sort(&mut self, sort: &Sort, text: &str) {
        let whole = || Meaning::Fixed(Term::new(Op::Universe(sort.clone()), []));
        match sort {
            Sort::Set(element) => self.know_sort(element, text),
            Sort::Pair(parts) if let Some(name) = record_name(sort) => {
                self.know(name, Meaning::Record(Expr::leaf(Term::universe(sort), Span::default())));
                self.know_sort(&parts.0, text);
            }
            Sort::Pair(parts) => [&parts.0, &parts.1].into_iter().for_each(|part| self.know_sort(part, text)),
            Sort::Given(name) if self.find(name).is_none() => {
                self.know(name, whole());
                for word in lex(FileId::ROOT, text).tokens.iter().filter(|token| token.kind == TokenKind::Name) {
                    let word = self.key(word.span);
                    if let Some(number) =
                        word.strip_prefix(&**name).and_then(|digits| digits.parse::<u64>().ok()).filter(|own| *own > 0)
                    {
                        self.know(
                            &word,
                            Meaning::Fixed(Term::constant(Value::Int(Integer::from(number)), sort.clone())),
                        );
                    }
                }
            }
            Sort::Data(data) if self.find(&data.name).is_none() => {
                let whole = whole();
                for (tag, constructor) in (0..).zip(&data.constructors) {
                    self.know(&constructor.name, variant(&whole, tag));
                    constructor.payload.iter().for_each(|payload| self.know_sort(payload, text));
                }
                self.know(&data.name, whole);
            }
            Sort::Bool => [("TRUE", true), ("FALSE", false)]
                .into_iter()
                .for_each(|(name, truth)| self.know(name, Meaning::Fixed(Term::truth(truth)))),
            _ => {}
        }
    }
}
